#include "ir/passes/gather_sets.h"

#include <algorithm>
#include <bit>
#include <map>

#include "ir/build.h"
#include "ir/loops.h"
#include "ir/passes/resolve_unknowns.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

bool is_filter(Op op) { return op == Op::kNarrow || op == Op::kLasting || op == Op::kWhere; }

bool must_be_gathered(const NodePtr& set) {
  if (set->free_events != 0) return true;
  if (set->op == Op::kNarrow || set->op == Op::kLasting) return must_be_gathered(set->operand());
  return set->op != Op::kEvents && set->op != Op::kRuns;
}

// Where scored events start is a signal that kernels can list.
bool is_plain_starts(const NodePtr& set) {
  if (set->op != Op::kStarts || must_be_gathered(set->operand())) return false;
  NodePtr source = set->operand();
  while (is_filter(source->op)) source = source->operand();
  return source->op == Op::kEvents;
}

int level_of(const NodePtr& node) { return static_cast<int>(std::bit_width(node->free_events)); }

// A filter, whose first operand is still to be replaced.
using Filters = std::multimap<int, Node>;

void add_narrowing(const Node& narrowing, Filters& filters) {
  const NodePtr& formula = narrowing.operand(1);
  const bool splits = formula->op == Op::kAnd && narrowing.relation != Relation::kOverlapping;
  std::map<int, std::vector<NodePtr>> by_level;
  for (const NodePtr& part : splits ? formula->operands : std::vector{formula}) {
    if (part->op != Op::kSpan || narrowing.relation != Relation::kStarting) {
      by_level[level_of(part)].push_back(part);
      continue;
    }
    filters.insert({level_of(part),
                    {.op = Op::kStartingIn,
                     .operands = {nullptr, resolve_unknowns(part->operand(0), false),
                                  resolve_unknowns(part->operand(1), false)}}});
  }
  for (const auto& [level, parts] : by_level) {
    filters.insert({level,
                    {.op = Op::kNarrow,
                     .operands = {nullptr, both_readings(all_of(parts))},
                     .relation = narrowing.relation}});
  }
}

NodePtr gather(NodePtr set) {
  Filters filters;
  for (; is_filter(set->op); set = set->operand()) {
    if (set->op == Op::kNarrow) {
      add_narrowing(*set, filters);
    } else {
      filters.insert({0, *set});
    }
  }
  if (set->op == Op::kRuns) {
    set = with_operands(set, {both_readings(set->operand())});
  } else if (set->op == Op::kMerge || set->op == Op::kStarts) {
    set = map_operands(set, gather);
  }
  for (auto& [level, filter] : filters) {
    filter.operands.front() = set;
    set = make(std::move(filter));
  }
  return set;
}

NodePtr gather_loop(const NodePtr& loop) {
  std::vector<NodePtr> operands = loop->operands;
  operands[0] = gather(operands[0]);
  // A loop skips an event whose condition is unknown, as if it were false. Both readings are needed
  // only to tell the user about missing attributes.
  const Missing missing = missing_in(operands[1]);
  const bool noted = loop->op != Op::kGroup && (missing.own || missing.narrowed);
  operands[1] = noted ? both_readings(operands[1]) : resolve_unknowns(operands[1], false);
  for (size_t i = 2; i < operands.size(); ++i) operands[i] = resolve_unknowns(operands[i], false);
  NodePtr gathered = with_operands(loop, std::move(operands));
  check_size(gathered);
  return gathered;
}

NodePtr gather_node(const NodePtr& node) {
  const Op op = node->op;
  if (is_loop(op)) return gather_loop(node);
  if (op == Op::kHolds && is_plain_starts(node->operand())) return node;
  if ((op == Op::kHolds || op == Op::kCount) && must_be_gathered(node->operand())) {
    return unary(op == Op::kHolds ? Op::kAmong : Op::kTally, gather(node->operand()));
  }
  // These two measures count only recorded time. Spell that out, for the passes that follow.
  if (op == Op::kLast || (op == Op::kDuration && node->free_events != 0)) {
    return unary(op, all_of({node->operand(), make({.op = Op::kRecorded})}));
  }
  return node;
}

}  // namespace

NodePtr gather_sets(const NodePtr& node) { return bottom_up(node, gather_node); }

}  // namespace qel::ir
