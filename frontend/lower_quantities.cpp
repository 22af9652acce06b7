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
  if (left->kind == Kind::kIf && !left->grouped) {
    names_.warn(
        "note: a comparison after 'else' compares the whole 'if'; parentheses make it plain");
  }
  ir::NodePtr link = likeness(left, sign, right);
  if (!link) link = text_test(left, sign, right);
  if (!link) link = text_test(right, sign, left);
  if (!link) {
    const Quantity a = quantity(left, Use::kMeasure);
    const Quantity b = quantity(right, Use::kMeasure);
    link = a.measure || b.measure
               ? test_measures(as_measure(expression, a), sign, as_measure(expression, b))
               : ir::compare(a.term, sign, b.term);
    check_units(left, a, right, b);
    check_units(right, b, left, a);
    if (!expression->file->in_library) written_tests_.insert(link);
  }
  links.push_back(link);
  return ir::all_of(links);
}

// Null unless `left` is a covariate and `right` is quoted. Any other quoted name is a covariate.
ir::NodePtr Lowering::text_test(Expression left, ir::Comparison comparison, Expression right) {
  if (comparison != ir::Comparison::kEqual && comparison != ir::Comparison::kUnequal)
    return nullptr;
  Meaning covariate = names_.resolve(left, Want::kMeasure);
  const Meaning other = names_.resolve(right, Want::kMeasure);
  const Expression text = other.expression;
  // No library name has a text as its value, so one that is compared with a text must be the
  // database's covariate.
  if (covariate.claimable.syntax != nullptr && text->kind == Kind::kQuoted) {
    covariate = {Meaning::Sort::kFree, covariate.claimable};
  }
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
  return nested(meaning.expression, [&]() -> Quantity {
    if (meaning.claimable.syntax == nullptr || use != Use::kMeasure) {
      return quantity_meant(meaning, use);
    }
    const std::string name(meaning.claimable->token);
    const ir::NodePtr covariate = node_of(ir::Op::kCovariate, {}, name);
    if (!is_number_syntax(*meaning.expression.syntax)) return {{}, covariate, Unit::kOther};
    const Quantity library = quantity_meant(meaning, use);
    return {.measure = node_of(ir::Op::kIf, {node_of(ir::Op::kHasName, {}, name), covariate,
                                             as_measure(expression, library)}),
            .unit = library.unit};
  });
}

Lowering::Quantity Lowering::quantity_meant(const Meaning& meaning, Use use) {
  const Expression meant = meaning.expression;
  if (meaning.sort != Meaning::Sort::kSyntax) return named_quantity(meaning, use);
  switch (meant->kind) {
    case Kind::kNumber:
      if (use == Use::kMeasure) refuse_rate_lookalike(meant);
      return {ir::Term(meant->value), nullptr,
              is_digit(meant->token.back()) ? Unit::kBare : Unit::kTime};
    case Kind::kEnd: return {ir::Term(ir::Symbol::end()), nullptr, Unit::kTime};
    case Kind::kMagnitude: return magnitude(meant, use);
    case Kind::kNegate:
    case Kind::kAdd:
    case Kind::kSubtract:
    case Kind::kMultiply:
    case Kind::kDivide: return arithmetic(meant, use);
    default: break;
  }
  if (use != Use::kMeasure) fail_type(meant, Want::kTerm);
  if (!is_number_syntax(*meant.syntax)) return truth_value(meant);
  if (meant->kind == Kind::kIf) return conditional(meant);
  if (meant->kind == Kind::kCall) return measure_call(meant);
  Quantity value = attribute(meant);
  if (value.measure->aspect == ir::Aspect::kLabel) {
    fail(meant, "expected a number, but this is a text", R"(compare it, as in 'e.label == "OA"')");
  }
  return value;
}

Lowering::Quantity Lowering::named_quantity(const Meaning& meaning, Use use) {
  if (meaning.sort == Meaning::Sort::kVariable) {
    if (use == Use::kWindow) is_duration_[meaning.variable] = true;
    return {ir::Term(ir::Symbol::variable(meaning.variable)), nullptr, Unit::kTime};
  }
  if (meaning.sort == Meaning::Sort::kEvent) {
    fail(meaning.expression, "expected a number, but this is an event",
         fmt::format("did you mean '{0}.start' or '{0}.length'?", meaning.expression->token));
  }
  if (meaning.sort == Meaning::Sort::kFree) {
    if (use != Use::kMeasure) names_.fail_unbound(meaning.expression);
    return {.measure = node_of(ir::Op::kCovariate, {}, names_.covariate(meaning.expression)),
            .unit = Unit::kOther};
  }
  return parameter(meaning, use);
}

Lowering::Quantity Lowering::arithmetic(Expression expression, Use use) {
  const ir::Op op = arithmetic_op(expression->kind);
  const Quantity left =
      expression->kind == Kind::kNegate ? Quantity() : quantity(expression.child(0), use);
  if (op == ir::Op::kDivide) check_divisor(expression);
  const Quantity right = quantity(expression.last(), use);
  const Quantity& bare = right.unit == Unit::kBare ? right : left;
  const Unit unit =
      unit_of(op, left.unit, right.unit,
              !bare.measure && bare.term.is_constant() ? std::optional(bare.term.constant())
                                                       : std::nullopt);
  if (!left.measure && !right.measure) {
    if (std::optional<ir::Term> folded = fold_linear(op, left.term, right.term))
      return {*folded, nullptr, unit};
    if (use != Use::kMeasure || !left.term.is_closed() || !right.term.is_closed()) {
      fail(expression, op == ir::Op::kMultiply
                           ? "a time can only be multiplied by a constant"
                           : "a time can only be divided by a constant other than 0");
    }
  }
  return {.measure = node_of(op, {as_measure(expression, left), as_measure(expression, right)}),
          .unit = unit};
}

Lowering::Quantity Lowering::magnitude(Expression expression, Use use) {
  Quantity inner = quantity(expression.child(0), use == Use::kWindow ? Use::kTime : use);
  if (inner.measure || !inner.term.never_negative()) {
    fail(expression, "|...| takes a time that cannot be negative; it is not an absolute value",
         "for that, write 'abs(...)'");
  }
  return inner;
}

}  // namespace qel::frontend
