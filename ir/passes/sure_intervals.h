#pragma once

#include "ir/routine.h"

namespace qel::ir {

// Tests of one stretch of the anchor, and its copies, each of which proves that the formula holds
// at the observation point. There may be none.
std::vector<Sieve::Test> sufficient_tests(const NodePtr& formula, const Need& anchors,
                                          const NodePtr& anchor);

}  // namespace qel::ir
