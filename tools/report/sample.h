#pragma once

#include <cstddef>
#include <vector>

namespace qel::report {

// Picks up to `size` recordings, given the step at which each left (Assessment::exits). Half come
// from the cohort, and the steps share the rest equally; what a group cannot fill goes to the
// others. Picks are evenly spaced within a group. Any first part of the result is balanced in the
// same way.
std::vector<size_t> choose_sample(const std::vector<size_t>& exits, size_t steps, size_t size);

}  // namespace qel::report
