#include "ir/passes/round_spans.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/criteria.h"
#include "ir/loops.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

NodePtr rounded(const NodePtr& node, Rounding rounding) {
  if (!is_fine_span(node)) return node;
  Node copy = *node;
  copy.rounding = rounding;
  return make(std::move(copy));
}

// For a formula that is judged only at ticks. Rounding moves no tick into a span or out of it.
NodePtr round_at_ticks(const NodePtr& formula) {
  const bool joins = formula->op == Op::kNot || formula->op == Op::kAnd || formula->op == Op::kOr;
  return joins ? map_operands(formula, round_at_ticks) : rounded(formula, Rounding::kOutward);
}

NodePtr round_narrowing(const NodePtr& formula, Relation relation) {
  if (relation == Relation::kStarting || relation == Relation::kEnding)
    return round_at_ticks(formula);
  std::vector<NodePtr> parts = conjuncts_of(formula);
  if (relation == Relation::kInside) {
    for (NodePtr& part : parts) part = rounded(part, Rounding::kInward);
  } else if (const auto span = std::ranges::find_if(parts, is_fine_span); span != parts.end()) {
    // Only one span is widened: two might then meet, though they miss each other between two ticks.
    *span = rounded(*span, Rounding::kOutward);
  }
  return all_of(parts);
}

NodePtr take_portion(const NodePtr& measure) {
  std::vector<NodePtr> parts = conjuncts_of(measure->operand());
  const auto found = std::ranges::find_if(parts, is_fine_span);
  if (found == parts.end()) return measure;
  const NodePtr span = std::move(*found);
  parts.erase(found);
  // Keep a widened span in the formula, so that each event lists only the time near it.
  if (all_of(parts)->free_events != 0) parts.push_back(rounded(span, Rounding::kOutward));
  if (measure->op != Op::kFirst) parts.push_back(make({.op = Op::kRecorded}));
  return make({.op = Op::kPortion,
               .operands = {all_of(parts), span->operand(0), span->operand(1)},
               .aspect = measure->op == Op::kFirst  ? Aspect::kStart
                         : measure->op == Op::kLast ? Aspect::kEnd
                                                    : Aspect::kLength});
}

NodePtr round_node(const NodePtr& node) {
  if (node->op == Op::kDuration || node->op == Op::kFirst || node->op == Op::kLast)
    return take_portion(node);
  std::vector<NodePtr> operands = node->operands;
  if (node->op == Op::kJudged) operands[0] = round_at_ticks(operands[0]);
  if (node->op == Op::kNarrow) operands[1] = round_narrowing(operands[1], node->relation);
  return with_operands(node, std::move(operands));
}

}  // namespace

NodePtr round_spans(const NodePtr& node) {
  return contains(node, Op::kSpan) ? bottom_up(node, round_node) : node;
}

}  // namespace qel::ir
