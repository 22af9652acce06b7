#pragma once

#include "codegen/context.h"

namespace qel::codegen {

// If the measure counts a set's events in a window around the loop's event, and the loop visits all
// of its `events` just once, this makes all of the counts at once. It gives an array of them, which
// is the values of `slot`.
std::optional<Val> count_around_each(Context& context, const ir::Node& loop, Val events,
                                     const ir::NodePtr& measure, int64_t slot);

}  // namespace qel::codegen
