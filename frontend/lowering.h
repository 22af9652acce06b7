#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/names.h"
#include "frontend/units.h"
#include "ir/program.h"

namespace qel::frontend {

// Gives each expression its type and turns it into IR, keeping its shape: witnesses depend on it.
class Lowering {
 public:
  // It adds to the program's variables and parameters.
  Lowering(Names& names, ir::Program& program) : names_(names), program_(program) {}

  ir::NodePtr formula(Expression expression);
  // Gives the program its measures, without headings. `each` is a kEach, or has no syntax.
  void table(Expression each, const std::vector<Expression>& columns);
  // Call this before lowering. A file's default replaces those of its imports and the library.
  void declare_parameters(const Files& files);
  // Call this afterwards. It warns of an unused parameter that seems meant for one of the
  // library's.
  void check_parameters();
  // Refuses an override that nothing used, as each of its values would give the same answer.
  void check_overrides(const Files& files) const;

 private:
  // A variable in a window, outside |...|, is a duration.
  enum class Use : uint8_t { kWindow, kTime, kMeasure };

  // A linear term, for as long as it can be one.
  struct Quantity {
    ir::Term term;
    ir::NodePtr measure;
    Unit unit = Unit::kBare;
  };

  // The head of a `for`, whose event stays bound until close_loop().
  struct Loop {
    ir::NodePtr set;
    ir::NodePtr condition;
    uint32_t depth = 0;
  };

  // Runs one level of the recursion, within the limits on depth and on numbers.
  template <class Step>
  auto nested(Expression at, const Step& step) {
    deepen(at);
    try {
      auto result = step();
      --depth_;
      return result;
    } catch (const ir::LimitError& error) {
      fail(at, error.what());
    }
  }
  void deepen(Expression at);

  // lower_formulas.cpp
  ir::NodePtr formula_meant(const Meaning& meaning);
  ir::NodePtr connective(Expression expression);
  ir::NodePtr temporal(Expression expression);
  ir::NodePtr quantifier(Expression expression, size_t binder_index);
  ir::Range binder_range(Expression bound);
  ir::NodePtr formula_call(Expression call);
  ir::NodePtr clock(Expression call);
  std::string witness_name(Expression expression);

  // lower_parameters.cpp
  ir::Number default_of(const Syntax& statement);
  Quantity parameter(const Meaning& meaning, Use use);

  // lower_quantities.cpp
  ir::NodePtr comparison(Expression expression);
  ir::NodePtr text_test(Expression left, ir::Comparison comparison, Expression right);
  ir::Term time(Expression expression, Use use);
  Quantity quantity(Expression expression, Use use);
  Quantity named_quantity(const Meaning& meaning, Use use);
  Quantity arithmetic(Expression expression, Use use);
  Quantity magnitude(Expression expression, Use use);
  Quantity quantity_meant(const Meaning& meaning, Use use);
  static ir::NodePtr as_measure(Expression at, const Quantity& quantity);

  // lower_measures.cpp
  ir::NodePtr measure(Expression expression);
  Quantity measure_call(Expression call);
  ir::NodePtr count(Expression call, size_t from, size_t to);
  Quantity extreme(Expression call, size_t from, size_t to);
  Quantity conditional(Expression expression);
  Quantity truth_value(Expression expression);
  Quantity in_session(Expression call);
  // The formula's verdict at the innermost event's start, or else at the observation point.
  ir::NodePtr judged(Expression expression);

  // lower_loops.cpp
  Loop open_loop(Expression each);
  void close_loop() { loops_.pop_back(); }
  Expression in_loop(Expression expression, Expression each, const Loop& loop);
  ir::NodePtr looped_set(ir::Op op, Expression each);
  Quantity aggregate(Expression call, Expression generator, ir::Aggregate aggregate);
  // Each is null if the expression is no such thing.
  ir::NodePtr event(Expression expression);
  ir::NodePtr stored_value(Expression expression);
  ir::NodePtr owner(Expression member);
  Quantity attribute(Expression member);
  ir::NodePtr likeness(Expression left, ir::Comparison comparison, Expression right);

  // cautions.cpp
  void check_window(Expression temporal, const ir::NodePtr& operand);
  void check_epochs(Expression label);
  void check_units(Expression time, const Quantity& measured, Expression number,
                   const Quantity& given);
  void check_divisor(Expression division);
  void check_observed(Expression expression, const ir::NodePtr& formula);

  // lower_events.cpp
  ir::NodePtr event_set(Expression expression);
  ir::NodePtr set_meant(const Meaning& meaning);
  ir::NodePtr set_call(Expression call);
  ir::NodePtr narrowing(Expression expression);
  ir::NodePtr where(ir::NodePtr set, Expression condition);
  ir::Condition attribute_condition(Expression condition, std::string attribute);
  ir::NodePtr closed_formula(Expression expression);

  Names& names_;
  ir::Program& program_;
  std::vector<bool> is_duration_;  // for each variable
  struct Declaration {
    const Syntax* statement = nullptr;
    bool used = false;
  };
  std::vector<Declaration> declarations_;  // for each parameter
  std::vector<ir::NodePtr> loops_;         // the set of each open loop
  size_t loops_outside_session_ = 0;
  std::set<ir::NodePtr> written_tests_;  // the user's comparisons of measures
  size_t depth_ = 0;
  bool in_default_ = false;
  bool in_table_ = false;
  bool in_session_ = false;
};

// Reports that the expression is of another type than its place wants.
[[noreturn]] void fail_type(Expression at, Want want);

// As a number, 15/1h is 15 hours; beside a measure, it was surely meant as a rate.
void refuse_rate_lookalike(Expression number);

bool is_narrowing(Kind kind);
// Whether, by its form alone, it is a set of events, or a number.
bool is_set_syntax(const Syntax& syntax);
bool is_number_syntax(const Syntax& syntax);
// Whether a kFor is `e for e in ...`.
bool is_set_of_events(const Syntax& generator);

// What the events of a set are drawn from.
struct Sources {
  bool scored = false;
  bool labelled = false;
  bool groups = false;
  bool bouts = false;
  bool endless = false;  // one of them may last for ever
};
Sources sources_of(const ir::NodePtr& set);

// A node with no other fields. Not being inline, it keeps ir::Node off the recursion's frames.
ir::NodePtr node_of(ir::Op op, std::vector<ir::NodePtr> operands = {}, std::string name = {});

}  // namespace qel::frontend
