#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ir/program.h"
#include "ir/routine.h"
#include "ir/statistics.h"

namespace qel::ir {

// What a witness draws its pieces from: the stretches of an atom, or its gaps.
struct Literal {
  NodePtr atom;
  bool holds = true;
};

struct Plan {
  Program program;
  std::vector<Routine> routines;
  std::vector<Literal> literals;
  std::vector<bool> literal_needed;  // whether every witness has a piece of it
  std::vector<std::string> leading_variables;
  std::vector<NodePtr> criteria;  // those of PlanOptions
  bool contradictory = false;     // the formula is known to hold nowhere, on any database

  // The first that gives an answer, rather than counts the recordings in doubt.
  const Routine& main_routine() const {
    return *std::ranges::find_if(routines, [](const Routine& routine) {
      return routine.purpose != Purpose::kDoubt && routine.purpose != Purpose::kDoubtAnywhere;
    });
  }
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

// Runs the passes that passes/pipeline.cpp lists.
Plan make_plan(const Program& program, const PlanOptions& options);

}  // namespace qel::ir
