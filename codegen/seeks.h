#pragma once

#include "codegen/context.h"
#include "codegen/piece.h"

namespace qel::codegen {

enum class View : uint8_t { kStretches, kGaps, kOnsets, kOffsets };

// The first such piece of a list that ends after `time`. It is maximal on the right, and empty only
// if there is none. Any time no earlier than the last may be asked.
Piece seek_in_list(Context& context, const List& list, View view, Val time);
// The same for a label, literal or clock, by the seek that the planner chose. A gap that is
// sought through copies may come as an empty piece at its start.
Piece seek_in_leaf(Context& context, const ir::NodePtr& leaf, View view, Val time);

// Starts to load what the seeks in a later recording will read first.
void prefetch_recording(Context& context, Val recording);

}  // namespace qel::codegen
