#pragma once

#include <string>
#include <vector>

#include "ir/plan.h"

namespace qel::ir {

// Gives plain and negated occurrences of each atom an input of their own. Rewrites then cannot
// change witnesses, and the runtime can test a set of pieces by binding the inputs to just those.
//
//   A or not A  =>  literal 0 or not literal 1
NodePtr split_literals(const NodePtr& formula, std::vector<Literal>& literals);

}  // namespace qel::ir
