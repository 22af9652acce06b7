#pragma once

#include "ir/routine.h"

namespace qel::ir {

// A sieve for one of the anchors, with only its necessary test and its lead. It has neither if the
// formula does not say when an anchor holds.
Sieve necessary_sieve(const NodePtr& formula, const Need& anchors, const NodePtr& anchor);

}  // namespace qel::ir
