#pragma once

#include <optional>

#include "ir/node.h"
#include "ir/statistics.h"

namespace qel::ir {

// Puts the operand of each `and` that holds least often first, so that it leads the others, and
// picks each label's seek; `forced` overrides the choice. `anchor` is the rarest label that the
// formula needs, or null.
//
//   N2 and CA  =>  CA [short] and N2
NodePtr plan_seeks(const NodePtr& node, const NodePtr& anchor, const Statistics& statistics,
                   std::optional<Seek> forced);

}  // namespace qel::ir
