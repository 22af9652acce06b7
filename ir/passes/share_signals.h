#pragma once

#include <vector>

#include "ir/node.h"

namespace qel::ir {

// Has a signal that occurs more than once computed once, if it is large, or if a measure reads all
// of it anyway. A small one is otherwise better fused into each user, which may stop early.
//
//   count(E starting A or B) / duration(A or B)
//     =>  count(E starting shared 0) / duration(shared 0)
std::vector<NodePtr> share_signals(const std::vector<NodePtr>& roots);

}  // namespace qel::ir
