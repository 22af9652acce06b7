#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "frontend/expression.h"
#include "frontend/files.h"
#include "frontend/frontend.h"

namespace qel::frontend {

// What the place of a name calls for.
enum class Want : uint8_t { kFormula, kTerm, kMeasure };

// What an expression stands for, past any `let`, `def` and argument.
struct Meaning {
  enum class Sort : uint8_t {
    kSyntax,  // no name, or a call of a built-in function
    kFree,    // a label or covariate
    kVariable,
    kEvent,  // of the loop `variable`
    kParameter,
  };
  Sort sort = Sort::kSyntax;
  Expression expression;
  uint32_t variable = 0;
  const Syntax* parameter = nullptr;  // its statement
  // Set only when there is no schema: a library name that was expanded on the way here, and that a
  // database's own label or covariate could replace.
  Expression claimable;
};

// Resolves names: first a variable or argument, then the user's definitions, then the library's.
class Names {
 public:
  Names(Files& files, const Schema* schema) : files_(files), schema_(schema) {}

  Meaning resolve(Expression expression, Want want);
  // Replaces one name or call by what it stands for. Otherwise, it says what the expression is.
  bool expand(Meaning& meaning, Want want);
  // The same syntax, where `name` is a variable.
  Expression bind(Expression scope, std::string_view name, uint32_t variable);
  Expression bind_event(Expression scope, std::string_view name, uint32_t loop);
  // The `let` that the expression names, or null.
  const Syntax* let_named_by(Expression expression);

  // Each gives the name of a kFree meaning, or an attribute's, if the schema knows it.
  std::string label(Expression name);
  std::string covariate(Expression name);
  std::string attribute(Expression name) const;
  // An unknown name that is tested for equality with a covariate may be a text without its quotes.
  void check_compared(Expression covariate, Expression name);
  [[noreturn]] void fail_unbound(Expression name);

  const Schema* schema() const { return schema_; }
  // Takes a line that starts with "note:" or "warning:". A repeat is dropped.
  void warn(std::string line);
  // Gives the program those lines, and what the library entries that it uses need.
  void report_to(ir::Program& program) const;

  // Counts work against the limit on expansion.
  void charge(Expression at, size_t steps);
  void reset_work() { steps_ = 0; }

 private:
  const Syntax* definition_of(Expression use, Want want);
  Expression enter(Expression use, const Syntax& definition);
  bool is_claimed(Expression use);
  void note_needs(Expression use, const Syntax& definition);
  void check_builtin(Expression call) const;
  [[noreturn]] void fail_unknown(Expression name, std::string_view what,
                                 const std::vector<std::string>& known, bool may_be_text = false);

  Files& files_;
  const Schema* schema_;
  std::deque<Binding> bindings_;
  std::deque<Expansion> expansions_;
  size_t steps_ = 0;
  std::vector<std::string> warnings_;
  std::vector<ir::Prerequisite> prerequisites_;
};

}  // namespace qel::frontend
