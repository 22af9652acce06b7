#pragma once

#include <vector>

#include "ir/node.h"

namespace qel::ir {

// The operands of an `and`; or else the formula alone.
std::vector<NodePtr> conjuncts_of(const NodePtr& formula);

// Whether the formula is one comparison, or the negation of one. The runtime gives such a verdict
// in three values, so it needs no second reading.
bool is_one_test(const NodePtr& formula);

// The `ahi` of `ahi >= 15` or of `5 <= ahi < 15`; null for any other kind of criterion.
NodePtr tested_measure(const NodePtr& criterion);

}  // namespace qel::ir
