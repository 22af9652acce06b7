#include "ir/passes/fit_database.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// Whether it is a label that the database lacks, or is made of that label's events alone.
bool is_absent(const NodePtr& node, const Statistics& statistics) {
  using enum Op;
  if (node->op == kLabel) return statistics.label(node->name).stretches == 0;
  const bool draws_on_operand = node->op == kEvents || node->op == kNarrow ||
                                node->op == kLasting || node->op == kHolds || node->op == kCount;
  return draws_on_operand && !node->shapes_answer && is_absent(node->operand(), statistics);
}

NodePtr without_absent(const NodePtr& formula, const Statistics& statistics) {
  using enum Op;
  if (is_absent(formula, statistics)) return constant(false);
  const Op op = formula->op;
  if (op != kNot && op != kAnd && op != kOr && op != kShift && op != kWithin) return formula;
  return map_operands(formula, [&](const NodePtr& n) { return without_absent(n, statistics); });
}

}  // namespace

NodePtr fit_database(const NodePtr& node, const Statistics& statistics) {
  return bottom_up(node, [&](const NodePtr& part) -> NodePtr {
    if (part->op == Op::kAdd && is_absent(part->operand(0), statistics)) return part->operand(1);
    if (part->op == Op::kAdd && is_absent(part->operand(1), statistics)) return part->operand(0);
    if (part->op == Op::kDuration || part->op == Op::kFirst || part->op == Op::kLast)
      return with_operands(part, {without_absent(part->operand(), statistics)});
    if (part->op == Op::kOr) {
      std::vector<NodePtr> present = part->operands;
      std::erase_if(present, [&](const NodePtr& operand) {
        return operand->op == Op::kLabel && statistics.label(operand->name).stretches == 0;
      });
      // If all the alternatives are absent, they stay: `false` would be reported as a
      // contradiction.
      return present.empty() ? part : with_operands(part, std::move(present));
    }
    const auto judged = [&](const Condition& condition) {
      return part->operand()->op == Op::kLabel &&
             statistics.can_judge(part->operand()->name, condition);
    };
    if (part->conditions.empty() || !std::ranges::all_of(part->conditions, judged)) return part;
    Node settled = *part;
    settled.unknown = Unknown::kFalse;
    return make(std::move(settled));
  });
}

}  // namespace qel::ir
