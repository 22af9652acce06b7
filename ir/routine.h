#pragma once

#include <optional>
#include <vector>

#include "ir/needs.h"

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
  // For a module, other ways to the answer of kCohort; see abi::Purpose.
  kAnchored,
  kPresence,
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
  Need anchors;             // the rarest of the needs, or none
  // For kCohort and kMeasures: the criteria to judge, and then the roots that are measures.
  std::vector<std::vector<Step>> criteria;
  std::vector<size_t> measures;
  // Whether to give each criterion's verdict, and the measures of recordings that fail.
  bool judges_each = false;
  bool may_doubt = false;
};

}  // namespace qel::ir
