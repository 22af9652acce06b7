#include "tools/report/units.h"

#include <array>
#include <optional>
#include <string_view>

namespace qel::report {
namespace {

// A unit, as the powers of events and of seconds, and of the factors 100 (%) and 60 (min, h).
struct Dimension {
  int events = 0;
  int seconds = 0;
  int hundreds = 0;
  int sixties = 0;
  friend bool operator==(const Dimension&, const Dimension&) = default;
};
using Known = std::optional<Dimension>;

constexpr auto kUnits = std::to_array<std::pair<Dimension, std::string_view>>({
    {{.seconds = 1}, "s"},
    {{.seconds = 1, .sixties = -1}, "min"},
    {{.seconds = 1, .sixties = -2}, "h"},
    {{.events = 1}, "events"},
    {{.events = 1, .seconds = -1, .sixties = 1}, "events/min"},
    {{.events = 1, .seconds = -1, .sixties = 2}, "events/h"},
    {{.hundreds = 1}, "%"},
});

bool is_constant(const ir::NodePtr& node) {
  return node->op == ir::Op::kValue && !node->term.mentions(ir::Symbol::end());
}

// It takes the unit of whatever it is added to.
bool is_neutral(const ir::NodePtr& node) {
  const auto is_zero = [](const ir::NodePtr& n) { return is_constant(n) && n->term.is_zero(); };
  return is_constant(node) || (node->op == ir::Op::kMultiply &&
                               (is_zero(node->operand(0)) || is_zero(node->operand(1))));
}

Known dimension_of(const ir::NodePtr& node);

Known shared_by(const ir::NodePtr& a, const ir::NodePtr& b) {
  if (is_neutral(a) || is_neutral(b))
    return is_neutral(a) && is_neutral(b) ? Known() : dimension_of(is_neutral(a) ? b : a);
  const Known first = dimension_of(a);
  return first == dimension_of(b) ? first : Known();
}

// Any other factor, as in twice the AHI, leaves the unit as it is. Any other divisor may be a time.
Known of_constant(const ir::Term& term, bool divides) {
  if (term == ir::Term(ir::Number(100))) return Dimension{.hundreds = 1};
  if (term == ir::Term(ir::Number(60))) return Dimension{.sixties = 1};
  if (term == ir::Term(ir::Number(3600))) return Dimension{.sixties = 2};
  return divides ? Known() : Dimension();
}

Known of_product(const ir::NodePtr& node, int power) {
  const ir::NodePtr& right = node->operand(1);
  const Known a = dimension_of(node->operand(0));
  const Known b = is_constant(right) ? of_constant(right->term, power < 0) : dimension_of(right);
  if (!a || !b) return std::nullopt;
  return Dimension{a->events + power * b->events, a->seconds + power * b->seconds,
                   a->hundreds + power * b->hundreds, a->sixties + power * b->sixties};
}

Known dimension_of(const ir::NodePtr& node) {
  using ir::Op;
  const Op op = node->op;
  if (is_constant(node)) return of_constant(node->term, false);
  if (op == Op::kValue) {
    const ir::Number share = node->term.coefficient(ir::Symbol::end());
    return Dimension{.seconds = 1, .sixties = share * 3600 == 1 ? -2 : share * 60 == 1 ? -1 : 0};
  }
  if (op == Op::kCount) return Dimension{.events = 1};
  if (op == Op::kDuration || op == Op::kFirst || op == Op::kLast) return Dimension{.seconds = 1};
  if (op == Op::kMultiply || op == Op::kDivide) return of_product(node, op == Op::kDivide ? -1 : 1);
  if (op == Op::kAbs || op == Op::kInSession) return dimension_of(node->operand());
  if (op == Op::kIf) return shared_by(node->operand(1), node->operand(2));
  if (op == Op::kAdd || op == Op::kSubtract || op == Op::kLeast || op == Op::kGreatest)
    return shared_by(node->operand(0), node->operand(1));
  if (op == Op::kAggregate) {
    if (node->aggregate == ir::Aggregate::kCount) return Dimension{.events = 1};
    return is_constant(node->operand(2)) ? Known() : dimension_of(node->operand(2));
  }
  const ir::Aspect aspect = node->aspect;
  const bool is_time =
      aspect == ir::Aspect::kStart || aspect == ir::Aspect::kEnd || aspect == ir::Aspect::kLength;
  return op == Op::kAttribute && is_time ? Dimension{.seconds = 1} : Known();
}

}  // namespace

std::string unit_of(const ir::NodePtr& measure) {
  const Known dimension = dimension_of(measure);
  for (const auto& [known, name] : kUnits) {
    if (dimension == known) return std::string(name);
  }
  return "";
}

}  // namespace qel::report
