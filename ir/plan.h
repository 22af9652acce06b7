#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ir/passes/split_literals.h"
#include "ir/program.h"
#include "ir/routine.h"
#include "ir/statistics.h"

namespace qel::ir {

struct Plan {
  Program program;
  std::vector<Routine> routines;
  std::vector<Literal> literals;
  std::vector<bool> literal_needed;  // whether every witness has a piece of it
  std::vector<std::string> leading_variables;
  std::vector<NodePtr> criteria;  // those of PlanOptions
  bool contradictory = false;     // the formula is known to hold nowhere, on any database

  // The first that gives an answer, rather than counts the recordings in doubt.
  const Routine& main_routine() const;
};

struct PlanOptions {
  bool cohort = true;
  bool intervals = true;
  bool one_witness = true;
  bool evidence = true;  // all witnesses, or the values of variables
  // If any, the formula is their conjunction, and the cohort routine judges each of them.
  std::vector<NodePtr> criteria;
  bool rewrite_quantifiers = true;
  bool observed_at_zero = false;
  bool for_any_database = false;  // so the cohort gets a routine for each likely anchor
  std::optional<Seek> forced_seek;
  Statistics statistics;
  // Is given the text of the IR after each pass.
  std::function<void(const std::string&)> trace;
};

Plan make_plan(const Program& program, const PlanOptions& options);

}  // namespace qel::ir
