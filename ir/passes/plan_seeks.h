#pragma once

#include <optional>

#include "ir/node.h"
#include "ir/routine.h"
#include "ir/statistics.h"

namespace qel::ir {

// Takes the rarest of the routine's needs as its anchors. Puts the operand of each `and` that holds
// least often first, so that it leads the others, and picks each label's seek; `forced` overrides
// the choice.
//
//   N2 and CA  =>  CA [short] and N2 [copy]
void plan_routine_seeks(Routine& routine, const Statistics& statistics, std::optional<Seek> forced);

// Whether a label in it has the seek kCopy.
bool reads_copies(const NodePtr& node);

}  // namespace qel::ir
