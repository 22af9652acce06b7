#pragma once

#include <string>
#include <vector>

#include "ir/program.h"
#include "runtime/scan/options.h"

namespace qel::engine {

// For a cohort: a note if the formula tests a label only at time 0, as `eventually` was most
// likely forgotten.
std::vector<std::string> check_time_zero(const ir::Program& program, const scan::Options& options);

}  // namespace qel::engine
