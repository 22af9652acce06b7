#pragma once

#include "ir/node.h"

namespace qel::ir {

// Whether a missing value, or a division by zero, can leave this formula or measure unknown.
bool may_be_unknown(const NodePtr& node);

}  // namespace qel::ir
