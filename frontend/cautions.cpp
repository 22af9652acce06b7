// Slips that are valid QEL, and would give a plausible wrong answer.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/lowering.h"
#include "frontend/slips.h"
#include "frontend/tokens.h"
#include "ir/rewrite.h"

namespace qel::frontend {
namespace {

// Calls `visit` with what the formula joins by `not`, `and` and `or`.
template <class Visit>
bool any_joined(const ir::NodePtr& formula, const Visit& visit) {
  const ir::Op op = formula->op;
  if (op != ir::Op::kNot && op != ir::Op::kAnd && op != ir::Op::kOr) return visit(formula);
  return std::ranges::any_of(
      formula->operands, [&](const ir::NodePtr& operand) { return any_joined(operand, visit); });
}

bool measures_the_night(const ir::NodePtr& test) {
  return test->op == ir::Op::kTest && test->free_events == 0 &&
         !ir::contains(test, ir::Op::kSpan) &&
         (ir::contains(test, ir::Op::kLabel) || ir::contains(test, ir::Op::kWildcard));
}

std::string typed(Expression expression) { return text_as_typed(expression).text; }

// The advice for a count that was put under a window: `count(E) >= N` rewritten to ask about the
// window with the most events. For any other test, an example of that form.
std::string worst_window(Expression test, const std::string& window) {
  const bool is_count = test->kind == Kind::kCompare && test->child(0).kind == Kind::kCall &&
                        test->child(0).token == "count";
  std::string set = is_count ? typed(test.child(0).child(0)) : "OA";
  if (is_count && test->child(0).children.size() > 1) {
    set = "events" + typed(test.child(0)).substr(test->child(0).token.size());
  } else if (is_count && !test->child(0).last().grouped &&
             !test->child(0).last().children.empty()) {
    set = '(' + set + ')';
  }
  return fmt::format("max(count({0} starting span(e.start, e.start + {1})) for e in {0}) {2} {3}",
                     set, window,
                     is_count ? test->token : ">=", is_count ? typed(test.last()) : "30");
}

// The guess that is used when there is no database to ask.
bool is_usually_scored_by_epoch(std::string_view label) {
  return label == "WAKE" || label == "N1" || label == "N2" || label == "N3" || label == "REM";
}

}  // namespace

void Lowering::check_window(Expression temporal, const ir::NodePtr& operand) {
  const bool has_window = temporal->children.size() == 2;
  const bool timeless = ir::is_timeless(operand);
  const auto ignores_it = [&](const ir::NodePtr& test) {
    return (timeless || (has_window && written_tests_.contains(test))) && measures_the_night(test);
  };
  if (!any_joined(operand, ignores_it)) return;
  const bool is_shift = temporal->kind == Kind::kShift;
  const Expression test =
      names_.resolve(is_shift ? temporal.child(0) : temporal.last(), Want::kFormula).expression;
  names_.warn(
      fmt::format("warning: a measure is of the whole recording, so '{}' does not confine the one "
                  "in '{}'. A span does: for the best window anywhere in the night, write {}",
                  temporal->token, typed(whole_use(temporal)),
                  worst_window(test, has_window && !is_shift ? typed(temporal.child(0)) : "1h")));
}

void Lowering::check_epochs(Expression label) {
  if (label->file->in_library) return;
  const Schema* schema = names_.schema();
  const std::string name = read_name(label->token);
  const bool known = schema != nullptr && schema->is_scored_by_epoch;
  if (known ? !schema->is_scored_by_epoch(name) : !is_usually_scored_by_epoch(name)) return;
  names_.warn(
      fmt::format("warning: {0} {1} scored by epoch, and as a set of events it is those epochs; "
                  "for unbroken stretches write bouts({0})",
                  label->token, known ? "is" : "may be"));
}

void Lowering::check_units(Expression time, const Quantity& measured, Expression number,
                           const Quantity& given) {
  const bool is_measure = measured.measure || measured.term == ir::Term(ir::Symbol::end());
  if (!is_measure || measured.unit != Unit::kTime || given.unit != Unit::kBare ||
      given.term.is_zero()) {
    return;
  }
  const Meaning meaning = names_.resolve(number, Want::kMeasure);
  if (meaning.expression->file->in_library) return;
  const bool literal = meaning.expression->kind == Kind::kNumber;
  names_.warn(fmt::format("note: {} is a time, so {} means seconds; a unit says which, as in {}min",
                          typed(time), typed(number), literal ? meaning.expression->token : "30"));
}

void Lowering::check_divisor(Expression division) {
  const Meaning divisor = names_.resolve(division.last(), Want::kTerm);
  const Schema* schema = names_.schema();
  const std::string_view name = divisor.expression->token;
  if (divisor.sort != Meaning::Sort::kFree || schema == nullptr || unit_meant_by(name).empty() ||
      std::ranges::count(schema->covariates, name) > 0) {
    return;
  }
  fail(divisor.expression, fmt::format("'{}' is a unit only after a number", name),
       division->child(0).kind == Kind::kNumber
           ? std::string(advice_for_word("per"))
           : fmt::format("did you mean '1{}'?", unit_meant_by(name)));
}

void Lowering::check_observed(Expression expression, const ir::NodePtr& formula) {
  const auto is_momentary = [](const ir::NodePtr& part) {
    return part->op == ir::Op::kLabel || part->op == ir::Op::kHolds || part->op == ir::Op::kOnset ||
           part->op == ir::Op::kOffset;
  };
  if (!any_joined(formula, is_momentary)) return;
  names_.warn(
      fmt::format("note: '{}' is tested only at the observation point; for any time in the night "
                  "write eventually (...), and to measure it count(...) or duration(...)",
                  typed(whole_use(expression))));
}

}  // namespace qel::frontend
