#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/lowering.h"
#include "frontend/tokens.h"
#include "ir/build.h"
#include "ir/rewrite.h"

namespace qel::frontend {
namespace {

struct AggregateName {
  std::string_view name;
  ir::Aggregate aggregate;
};
constexpr auto kAggregates = std::to_array<AggregateName>({{"sum", ir::Aggregate::kSum},
                                                           {"mean", ir::Aggregate::kMean},
                                                           {"min", ir::Aggregate::kMin},
                                                           {"max", ir::Aggregate::kMax},
                                                           {"median", ir::Aggregate::kQuantile},
                                                           {"quantile", ir::Aggregate::kQuantile},
                                                           {"sd", ir::Aggregate::kDeviation}});

ir::NodePtr whole_number(int64_t value) {
  return ir::make({.op = ir::Op::kValue, .term = ir::Term(value)});
}

}  // namespace

bool is_number_syntax(const Syntax& syntax) {
  if (syntax.kind == Kind::kCall) {
    return !is_set_syntax(syntax) && syntax.token != "onset" && syntax.token != "offset" &&
           syntax.token != "clock" && syntax.token != "span" && syntax.token != "flagged";
  }
  return syntax.kind == Kind::kNumber || syntax.kind == Kind::kEnd ||
         (syntax.kind >= Kind::kAdd && syntax.kind <= Kind::kIf);
}

void Lowering::table(Expression each, const std::vector<Expression>& columns) {
  in_table_ = true;
  Loop loop;
  if (each.syntax != nullptr) {
    loop = open_loop(each);
    program_.each = {loop.set, loop.condition};
  }
  for (Expression column : columns) {
    if (program_.each) column = in_loop(column, each, loop);
    // A column may be a text.
    const ir::NodePtr stored = stored_value(column);
    const Quantity value = stored ? Quantity{.measure = stored} : quantity(column, Use::kMeasure);
    program_.measures.push_back({"", as_measure(column, value), value.unit == Unit::kTime});
  }
  if (program_.each) close_loop();
}

ir::NodePtr Lowering::measure(Expression expression) {
  return as_measure(expression, quantity(expression, Use::kMeasure));
}

Lowering::Quantity Lowering::measure_call(Expression call) {
  const std::string_view name = call->token;
  const size_t arguments = call->children.size();
  if (name == "count") return {.measure = count(call, 0, arguments), .unit = Unit::kRatio};
  if (name == "in_session") return in_session(call);
  if (name == "abs") {
    const Quantity inner = quantity(call.child(0), Use::kMeasure);
    return {.measure = node_of(ir::Op::kAbs, {as_measure(call, inner)}), .unit = inner.unit};
  }
  const auto* found = std::ranges::find(kAggregates, name, &AggregateName::name);
  if (found == kAggregates.end()) {
    const ir::Op op = name == "first"  ? ir::Op::kFirst
                      : name == "last" ? ir::Op::kLast
                                       : ir::Op::kDuration;
    return {.measure = node_of(op, {closed_formula(call.child(0))}), .unit = Unit::kTime};
  }
  if (arguments > 1 && name != "quantile") return extreme(call, 0, arguments);
  const Expression generator = names_.resolve(call.last(), Want::kTerm).expression;
  if (generator->kind != Kind::kFor) {
    fail(call.last(), fmt::format("'{}' needs a value for each event of a set", name),
         fmt::format("write '{}({}e.length for e in OA)'", name, arguments > 1 ? "0.9, " : ""));
  }
  return aggregate(call, generator, found->aggregate);
}

// The arguments are counted in two halves, so that a long list does not make a deep tree.
ir::NodePtr Lowering::count(Expression call, size_t from, size_t to) {
  if (to - from == 1) {
    const Expression counted = names_.resolve(call.child(from), Want::kFormula).expression;
    if (counted->kind == Kind::kFor && !is_set_of_events(*counted.syntax)) {
      return aggregate(call, counted, ir::Aggregate::kCount).measure;
    }
    return node_of(ir::Op::kCount, {event_set(call.child(from))});
  }
  const size_t middle = from + (to - from + 1) / 2;
  return nested(call, [&] {
    return node_of(ir::Op::kAdd, {count(call, from, middle), count(call, middle, to)});
  });
}

Lowering::Quantity Lowering::extreme(Expression call, size_t from, size_t to) {
  if (to - from == 1) return quantity(call.child(from), Use::kMeasure);
  const size_t middle = from + (to - from + 1) / 2;
  return nested(call, [&]() -> Quantity {
    const Quantity a = extreme(call, from, middle);
    const Quantity b = extreme(call, middle, to);
    return {.measure = node_of(call->token == "min" ? ir::Op::kLeast : ir::Op::kGreatest,
                               {as_measure(call, a), as_measure(call, b)}),
            .unit = common_unit(a.unit, b.unit)};
  });
}

ir::NodePtr Lowering::judged(Expression expression) {
  ir::NodePtr condition = closed_formula(expression);
  if (ir::is_timeless(condition)) return condition;
  if (loops_.size() == loops_outside_session_) {
    check_observed(expression, condition);
    return node_of(ir::Op::kJudged, {condition});
  }
  const auto innermost = static_cast<uint32_t>(loops_.size() - 1);
  return node_of(ir::Op::kJudged,
                 {condition, ir::make({.op = ir::Op::kEach, .variable = innermost})});
}

Lowering::Quantity Lowering::conditional(Expression expression) {
  const ir::NodePtr condition = judged(expression.child(0));
  const Quantity a = quantity(expression.child(1), Use::kMeasure);
  const Quantity b = quantity(expression.child(2), Use::kMeasure);
  return {.measure = node_of(ir::Op::kIf,
                             {condition, as_measure(expression, a), as_measure(expression, b)}),
          .unit = common_unit(common_unit(a.unit, b.unit), Unit::kRatio)};
}

Lowering::Quantity Lowering::truth_value(Expression expression) {
  const Kind kind = expression->kind;
  if (kind == Kind::kTimeOfDay || kind == Kind::kWildcard || kind == Kind::kEach ||
      (is_set_syntax(*expression.syntax) && !is_narrowing(kind))) {
    const bool is_set = kind == Kind::kFor && is_set_of_events(*expression.syntax);
    fail_type(is_set ? expression.child(0) : expression, Want::kMeasure);
  }
  return {.measure = node_of(ir::Op::kIf, {judged(expression), whole_number(1), whole_number(0)}),
          .unit = Unit::kRatio};
}

Lowering::Quantity Lowering::in_session(Expression call) {
  const Expression session = names_.resolve(call.child(0), Want::kTerm).expression;
  if (session->kind != Kind::kQuoted && session->kind != Kind::kNumber) {
    fail(session, "expected the name of a session, in double quotes",
         R"(write 'in_session("2", ahi)')");
  }
  const size_t outside = std::exchange(loops_outside_session_, loops_.size());
  const bool was_in_session = std::exchange(in_session_, true);
  const Quantity inner = quantity(call.last(), Use::kMeasure);
  loops_outside_session_ = outside;
  in_session_ = was_in_session;
  const ir::NodePtr measured = as_measure(call, inner);
  if (measured->free_events != 0) {
    fail(call.last(), "a measure of another session cannot use an event of this one");
  }
  return {
      .measure = ir::make(
          {.op = ir::Op::kInSession, .operands = {measured}, .text = read_name(session->token)}),
      .unit = inner.unit};
}

}  // namespace qel::frontend
