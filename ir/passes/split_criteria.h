#pragma once

#include <vector>

#include "ir/node.h"
#include "ir/statistics.h"

namespace qel::ir {

// Splits a criterion into conjuncts, the cheapest first, so that one that fails spares the rest.
// Each comparison is a step, and so is each conjunct that may be unknown. The others make one step.
//
//   eventually A and age > 40 and eventually B  =>  age > 40; eventually A and eventually B
std::vector<NodePtr> split_into_steps(const NodePtr& criterion, const Statistics& statistics);

}  // namespace qel::ir
