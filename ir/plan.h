#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ir/needs.h"
#include "ir/passes/split_literals.h"
#include "ir/program.h"
#include "ir/statistics.h"

namespace qel::ir {

// What one function of a scanner answers.
enum class Purpose : uint8_t {
  kCohort,         // whether the formula holds at the observation point
  kIntervals,      // where it holds
  kDoubt,          // whether it may hold at the observation point, for all that is known
  kDoubtAnywhere,  // whether it may hold anywhere
  kCertify,        // as kCohort, over literals
  kAtoms,          // where each literal's atom holds, unless all are labels
  kEvidence,       // which sets of pieces make the formula hold, and with which values
  kMeasures,       // a table's columns
};

struct Routine {
  Purpose purpose = Purpose::kCohort;
  std::vector<NodePtr> roots;
  std::vector<Need> needs;  // a recording without them is skipped
  NodePtr anchor;           // the rarest label among the needs, or null
};

struct Plan {
  Program program;
  std::vector<Routine> routines;
  std::vector<Literal> literals;
  std::vector<bool> literal_needed;  // whether every witness has a piece of it
  std::vector<std::string> leading_variables;
  bool contradictory = false;  // the formula is known to hold nowhere, on any database

  // The first that gives an answer, rather than counts the recordings in doubt.
  const Routine& main_routine() const;
};

struct PlanOptions {
  bool cohort = true;
  bool intervals = true;
  bool one_witness = true;
  bool evidence = true;  // all witnesses, or the values of variables
  bool rewrite_quantifiers = true;
  bool observed_at_zero = false;
  std::optional<Seek> forced_seek;
  Statistics statistics;
  // Is given the text of the IR after each pass.
  std::function<void(const std::string&)> trace;
};

Plan make_plan(const Program& program, const PlanOptions& options);

}  // namespace qel::ir
