#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ir/needs.h"
#include "ir/program.h"
#include "ir/statistics.h"

namespace qel::ir {

// What one function of a scanner answers.
enum class Purpose : uint8_t {
  kCohort,         // whether the formula holds at the observation point
  kIntervals,      // where it holds
  kDoubt,          // whether it may hold at the observation point, for all that is known
  kDoubtAnywhere,  // where it may hold
  kCertify,        // as kCohort, over literals
  kAtoms,          // where each literal's atom holds, unless all are labels
  kEvidence,       // which sets of pieces make the formula hold, and with which values
  kMeasures,       // a table's columns
  kSession,        // the measure of a kInSession, for every recording
};

// One conjunct of a criterion, as positions in Routine::roots.
struct Step {
  size_t sure = 0;
  std::optional<size_t> hopeful;  // none if it is never unknown, or is one comparison
};

struct Routine {
  Purpose purpose = Purpose::kCohort;
  std::vector<NodePtr> roots;
  std::vector<Need> needs;  // a recording without them is skipped
  NodePtr anchor;           // the rarest label among the needs, or null
  // For kCohort and kMeasures: the criteria to judge, and then the roots that are measures.
  std::vector<std::vector<Step>> criteria;
  std::vector<size_t> measures;
  // Whether to give each criterion's verdict, and the measures of recordings that fail.
  bool judges_each = false;
  bool may_doubt = false;
};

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
  std::optional<Seek> forced_seek;
  Statistics statistics;
  // Is given the text of the IR after each pass.
  std::function<void(const std::string&)> trace;
};

// Runs the passes that passes/pipeline.cpp lists.
Plan make_plan(const Program& program, const PlanOptions& options);

}  // namespace qel::ir
