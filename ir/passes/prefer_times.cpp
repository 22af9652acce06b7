#include "ir/passes/prefer_times.h"

#include <algorithm>
#include <optional>

#include "ir/build.h"
#include "ir/loops.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// Whether the constant is simple enough to become a time. The tick must divide every time, so a
// large denominator would make it too fine.
bool is_round(const Term& term) {
  constexpr int64_t kFinest = 1000;
  constexpr int64_t kLargest = 10'000'000;
  const auto round = [](const Number& number) {
    return number.denominator() <= kFinest && number < kLargest && number > -kLargest;
  };
  return round(term.constant()) && std::ranges::all_of(term.coefficients(), [&](const auto& entry) {
           return round(entry.second);
         });
}

// The index from which on the operands have the same unit as each other, if the operator has such.
std::optional<size_t> first_like_operand(Op op) {
  if (op == Op::kIf) return 1;
  const bool has = op == Op::kAdd || op == Op::kSubtract || op == Op::kLeast ||
                   op == Op::kGreatest || op == Op::kAbs || op == Op::kTest || op == Op::kSpan;
  return has ? std::optional<size_t>(0) : std::nullopt;
}

NodePtr with_times(const NodePtr& node) {
  if (node->op == Op::kValue && is_round(node->term))
    return make({.op = Op::kTime, .term = node->term});
  std::vector<NodePtr> operands = node->operands;
  for (size_t i = first_like_operand(node->op).value_or(operands.size()); i < operands.size();
       ++i) {
    operands[i] = with_times(operands[i]);
  }
  return with_operands(node, std::move(operands));
}

NodePtr time_constants(const NodePtr& node) {
  const std::optional<size_t> first = first_like_operand(node->op);
  if (node->op == Op::kSpan) return with_times(node);
  if (!first || node->free_events == 0) return node;
  const auto times_in = [&](const NodePtr& one) {
    return std::ranges::count(one->operands.begin() + static_cast<ptrdiff_t>(*first),
                              one->operands.end(), Scale::kCells, scale_of);
  };
  if (times_in(node) == 0) return node;
  NodePtr timed = with_times(node);
  return times_in(timed) == static_cast<ptrdiff_t>(node->operands.size() - *first) ? timed : node;
}

}  // namespace

NodePtr prefer_times(const NodePtr& node) { return bottom_up(node, time_constants); }

}  // namespace qel::ir
