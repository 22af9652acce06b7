#pragma once

#include "codegen/context.h"

namespace qel::codegen {

// Sets the verdict of each recording that has what the routine needs, and clears the others'.
void mark_candidates(Context& context);

// Lists those as the candidates, and gives how many there are.
Val list_candidates(Context& context);

// Gives each candidate the verdict that `scan` emits the code for.
void scan_candidates(Context& context, Val count, const std::function<Val()>& scan);

// Does the work of all three with less code and no vectors, for a function that is not optimised.
void scan_one_by_one(Context& context, const std::function<Val()>& scan);

}  // namespace qel::codegen
