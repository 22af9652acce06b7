#pragma once

#include "ir/node.h"
#include "ir/statistics.h"

namespace qel::ir {

// Marks the operators that the runtime's kernels compute as whole lists, rather than generated code
// by seeks. They are those in a measure, an event set or a part, unless they hold a search; and
// elsewhere those whose whole signal is wanted, as the root's is if `whole`, and that have little
// to skip. It comes last, as rebuilding a node drops the mark.
//
//   N2 and AROUSAL  =>  N2 and AROUSAL [merge]
NodePtr plan_merges(const NodePtr& node, bool whole, const Statistics& statistics);

// Whether no kernel can do this operator's work, so that it needs a loop of generated code.
bool needs_loop(const Node& node);

// The labels among the operands of an `or`, if it has several. Merged, it reads their union as one
// input, which a database may have stored.
std::vector<std::string> united_labels(const Node& node);

// In an average recording, by all the labels in the node.
double stretches_read(const NodePtr& node, const Statistics& statistics);

}  // namespace qel::ir
