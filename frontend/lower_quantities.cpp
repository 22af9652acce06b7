#include <fmt/core.h>

#include <algorithm>

#include "frontend/lowering.h"
#include "frontend/tokens.h"
#include "ir/build.h"

namespace qel::frontend {
namespace {

ir::Op arithmetic_op(Kind kind) {
  switch (kind) {
    case Kind::kAdd: return ir::Op::kAdd;
    case Kind::kMultiply: return ir::Op::kMultiply;
    case Kind::kDivide: return ir::Op::kDivide;
    default: return ir::Op::kSubtract;
  }
}

// Nothing if the result is not linear.
std::optional<ir::Term> fold_linear(ir::Op op, const ir::Term& left, const ir::Term& right) {
  if (op == ir::Op::kAdd) return left + right;
  if (op == ir::Op::kSubtract) return left - right;
  if (op == ir::Op::kMultiply && left.is_constant()) return left.constant() * right;
  if (op == ir::Op::kMultiply && right.is_constant()) return right.constant() * left;
  if (op == ir::Op::kDivide && right.is_constant() && !right.is_zero()) {
    return (1 / right.constant()) * left;
  }
  return std::nullopt;
}

ir::NodePtr test_measures(ir::NodePtr left, ir::Comparison comparison, ir::NodePtr right) {
  return ir::make({.op = ir::Op::kTest,
                   .operands = {std::move(left), std::move(right)},
                   .comparison = comparison});
}

}  // namespace

void refuse_rate_lookalike(Expression number) {
  const std::string_view token = number->token;
  if (!token.ends_with("/1h") && !token.ends_with("/1min")) return;
  const size_t slash = token.find('/');
  fail(number, fmt::format("'{}' is a fraction with a unit, not a rate", token),
       fmt::format("for a rate, write '{} / {}'", token.substr(0, slash), token.substr(slash + 1)));
}

ir::NodePtr Lowering::comparison(Expression expression) {
  Expression left = expression.child(0);
  const Expression right = expression.child(1);
  const ir::Comparison sign = read_comparison(expression->token);
  std::vector<ir::NodePtr> links;
  if (left->kind == Kind::kCompare && !left->grouped) {
    links.push_back(formula(left));
    left = left.last();
  }
  ir::NodePtr link = text_test(left, sign, right);
  if (!link) link = text_test(right, sign, left);
  if (!link) {
    const Quantity a = quantity(left, Use::kMeasure);
    const Quantity b = quantity(right, Use::kMeasure);
    link = a.measure || b.measure
               ? test_measures(as_measure(expression, a), sign, as_measure(expression, b))
               : ir::compare(a.term, sign, b.term);
  }
  links.push_back(link);
  return ir::all_of(links);
}

// Null unless `left` is a covariate and `right` is quoted. Any other quoted name is a covariate.
ir::NodePtr Lowering::text_test(Expression left, ir::Comparison comparison, Expression right) {
  if (comparison != ir::Comparison::kEqual && comparison != ir::Comparison::kUnequal)
    return nullptr;
  const Meaning covariate = names_.resolve(left, Want::kMeasure);
  const Meaning other = names_.resolve(right, Want::kMeasure);
  const Expression text = other.expression;
  if (covariate.sort != Meaning::Sort::kFree) return nullptr;
  if (text->kind != Kind::kQuoted) {
    if (other.sort == Meaning::Sort::kFree) names_.check_compared(covariate.expression, text);
    return nullptr;
  }
  return ir::make({.op = ir::Op::kTextTest,
                   .name = names_.covariate(covariate.expression),
                   .text = read_name(text->token),
                   .comparison = comparison});
}

ir::NodePtr Lowering::column(Expression expression) {
  in_table_ = true;
  return as_measure(expression, quantity(expression, Use::kMeasure));
}

ir::NodePtr Lowering::as_measure(Expression at, const Quantity& quantity) {
  if (quantity.measure) return quantity.measure;
  if (!quantity.term.is_closed()) {
    fail(at, "a variable cannot be combined with a measure or a covariate",
         "variables may be added, multiplied by constants, and compared with other times");
  }
  return ir::make({.op = ir::Op::kValue, .term = quantity.term});
}

ir::Term Lowering::time(Expression expression, Use use) {
  ir::Term term = quantity(expression, use).term;
  if (!term.never_negative()) {
    fail(expression, "a time must not be able to fall below 0",
         "once[t] and historically[t] look back");
  }
  return term;
}

Lowering::Quantity Lowering::quantity(Expression expression, Use use) {
  const Want want = use == Use::kMeasure ? Want::kMeasure : Want::kTerm;
  const Meaning meaning = names_.resolve(expression, want);
  const Expression meant = meaning.expression;
  return nested(meant, [&]() -> Quantity {
    if (meaning.sort != Meaning::Sort::kSyntax) return named_quantity(meaning, use);
    switch (meant->kind) {
      case Kind::kNumber:
        if (use == Use::kMeasure) refuse_rate_lookalike(meant);
        return {ir::Term(meant->value)};
      case Kind::kEnd: return {ir::Term(ir::Symbol::end())};
      case Kind::kMagnitude: return magnitude(meant, use);
      case Kind::kNegate:
      case Kind::kAdd:
      case Kind::kSubtract:
      case Kind::kMultiply:
      case Kind::kDivide: return arithmetic(meant, use);
      default: break;
    }
    if (meant->kind != Kind::kCall || use != Use::kMeasure) fail_type(meant, want);
    return {.measure = measure_call(meant)};
  });
}

Lowering::Quantity Lowering::named_quantity(const Meaning& meaning, Use use) {
  if (meaning.sort == Meaning::Sort::kVariable) {
    if (use == Use::kWindow) is_duration_[meaning.variable] = true;
    return {ir::Term(ir::Symbol::variable(meaning.variable))};
  }
  if (meaning.sort == Meaning::Sort::kFree) {
    if (use != Use::kMeasure) names_.fail_unbound(meaning.expression);
    return {.measure = node_of(ir::Op::kCovariate, {}, names_.covariate(meaning.expression))};
  }
  return {parameter(meaning, use)};
}

Lowering::Quantity Lowering::arithmetic(Expression expression, Use use) {
  const ir::Op op = arithmetic_op(expression->kind);
  const Quantity left =
      expression->kind == Kind::kNegate ? Quantity() : quantity(expression.child(0), use);
  const Quantity right = quantity(expression.last(), use);
  if (!left.measure && !right.measure) {
    if (std::optional<ir::Term> folded = fold_linear(op, left.term, right.term)) return {*folded};
    if (use != Use::kMeasure || !left.term.is_closed() || !right.term.is_closed()) {
      fail(expression, op == ir::Op::kMultiply
                           ? "a time can only be multiplied by a constant"
                           : "a time can only be divided by a constant other than 0");
    }
  }
  return {.measure = node_of(op, {as_measure(expression, left), as_measure(expression, right)})};
}

Lowering::Quantity Lowering::magnitude(Expression expression, Use use) {
  Quantity inner = quantity(expression.child(0), use == Use::kWindow ? Use::kTime : use);
  if (inner.measure || !inner.term.never_negative()) {
    fail(expression, "|...| takes a time that cannot be negative; it is not an absolute value");
  }
  return inner;
}

ir::NodePtr Lowering::measure_call(Expression call) {
  if (call->token == "count") return count(call, 0, call->children.size());
  if (call->token != "duration" && call->token != "first") fail_type(call, Want::kMeasure);
  return node_of(call->token == "first" ? ir::Op::kFirst : ir::Op::kDuration,
                 {closed_formula(call.child(0))});
}

// Halving keeps a long list shallow.
ir::NodePtr Lowering::count(Expression call, size_t from, size_t to) {
  if (to - from == 1) return node_of(ir::Op::kCount, {event_set(call.child(from))});
  const size_t middle = from + (to - from + 1) / 2;
  return nested(call, [&] {
    return node_of(ir::Op::kAdd, {count(call, from, middle), count(call, middle, to)});
  });
}

}  // namespace qel::frontend
