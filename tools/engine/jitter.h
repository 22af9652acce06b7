#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/engine/prepared.h"

// How a cohort would fare under another scorer: a simulation, on the copies of store/jitter.h.
namespace qel::engine {

struct Simulation {
  std::vector<bool> member;       // for each recording: whether it is in the cohort as scored
  std::vector<uint32_t> matches;  // for each recording: in how many replicates it is
  std::vector<uint64_t> sizes;    // of the replicates' cohorts, sorted
  scan::Summary scored;

  uint64_t median_size() const { return sizes[(sizes.size() - 1) / 2]; }
};

// Compiles the one scanner that reads the recordings as scored and all their copies.
Compiled compile_for_jitter(const Asking& asking);
// `compiled` is what that gave for this database and this jitter.
Simulation simulate(const scan::Query& compiled, const store::Database& database,
                    const Jitter& jitter);

}  // namespace qel::engine
