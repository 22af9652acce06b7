#include "ir/loop_bounds.h"

#include "ir/build.h"
#include "ir/loops.h"

namespace qel::ir {
namespace {

std::optional<Trend> turned(std::optional<Trend> trend, bool turn) {
  if (trend && turn) trend->rising = !trend->rising;
  return trend;
}

class BoundFinder {
 public:
  explicit BoundFinder(uint32_t loop) : loop_(loop) {}

  // How the measure changes from each event to the next, if it only rises or only falls. Such a
  // measure is known for all the events, or for none.
  std::optional<Trend> trend_of(const NodePtr& node) const {
    const Op op = node->op;
    if (op == Op::kAttribute && is_own(node->operand())) {
      const bool by_end = node->aspect == Aspect::kEnd;
      const bool rises = by_end || node->aspect == Aspect::kStart || node->aspect == Aspect::kIndex;
      return rises ? std::optional(Trend{true, by_end}) : std::nullopt;
    }
    if (op == Op::kAdd || op == Op::kSubtract) {
      return trend_of_sum(node->operand(0), op == Op::kSubtract, node->operand(1));
    }
    const bool scales = (op == Op::kMultiply || op == Op::kDivide) &&
                        node->operand(1)->op == Op::kValue &&
                        node->operand(1)->term.always_positive();
    return scales ? trend_of(node->operand()) : std::nullopt;
  }

  void add_condition(const NodePtr& condition, LoopBounds& bounds) const {
    if (condition->op == Op::kAnd) {
      for (const NodePtr& operand : condition->operands) add_condition(operand, bounds);
    } else if (condition->op == Op::kReadings) {
      add_condition(condition->operand(), bounds);
    } else if (condition->op == Op::kTest && condition->unknown != Unknown::kTrue) {
      const Comparison sign = condition->comparison;
      const bool strict = sign == Comparison::kLess || sign == Comparison::kGreater;
      if (sign <= Comparison::kEqual)
        add_order(condition->operand(0), strict, condition->operand(1), bounds);
      if (sign == Comparison::kEqual || sign >= Comparison::kAtLeast) {
        add_order(condition->operand(1), strict, condition->operand(0), bounds);
      }
    } else if (condition->op == Op::kJudged && condition->operands.size() == 2 &&
               is_own(condition->operand(1))) {
      const NodePtr& held = condition->operand();
      if (held->op == Op::kHoisted && is_invariant(held, loop_)) bounds.starting = held;
    }
  }

 private:
  bool is_own(const NodePtr& event) const {
    return event->op == Op::kEach && event->variable == loop_;
  }

  bool is_fixed(const NodePtr& node) const { return is_invariant(node, loop_); }

  std::optional<Trend> trend_of_sum(const NodePtr& a, bool minus, const NodePtr& b) const {
    if (is_fixed(a) == is_fixed(b)) return std::nullopt;
    return is_fixed(b) ? trend_of(a) : turned(trend_of(b), minus);
  }

  void add_order(const NodePtr& less, bool strict, const NodePtr& more, LoopBounds& bounds) const {
    if (less->op == Op::kAbs && less->operand()->op == Op::kSubtract) {
      const NodePtr& difference = less->operand();
      add_order(difference, strict, more, bounds);
      add_order(with_operands(difference, {difference->operand(1), difference->operand(0)}), strict,
                more, bounds);
    } else if (const std::optional<Trend> trend = trend_of_sum(more, true, less)) {
      bounds.tests.push_back(
          {make({.op = Op::kTest,
                 .operands = {less, more},
                 .comparison = strict ? Comparison::kLess : Comparison::kAtMost}),
           *trend});
    }
  }

  uint32_t loop_;
};

}  // namespace

LoopBounds bounds_of(const Node& loop) {
  LoopBounds bounds;
  // A loop that runs once a recording has little to gain.
  if (loop.free_events == 0) return bounds;
  const BoundFinder finder(loop.variable);
  finder.add_condition(loop.operand(1), bounds);
  if (loop.op == Op::kAggregate &&
      (loop.aggregate == Aggregate::kMin || loop.aggregate == Aggregate::kMax)) {
    bounds.measure = finder.trend_of(loop.operand(2));
  }
  return bounds;
}

}  // namespace qel::ir
