#pragma once

#include "ir/node.h"
#include "ir/unknowns.h"

namespace qel::ir {

// Turns three-valued logic into two-valued: gives where the formula surely holds, or, if `hopeful`,
// where it may. A measure over doubtful events becomes the range between the two readings.
//
//   not (age < 40)   =>  not (age < 40, unknown as true)
//   count(E)         =>  between count(E, unknown as false) and count(E, unknown as true)
NodePtr resolve_unknowns(const NodePtr& node, bool hopeful);

// The formula itself if it is never unknown, and else a kReadings.
NodePtr both_readings(const NodePtr& formula);

}  // namespace qel::ir
