#pragma once

#include "codegen/context.h"

namespace qel::codegen {

struct Decision {
  Val verdict;
  Val until;  // the cell up to which it stands
};

// Emits a search's loops and Boolean structure; the runtime keeps the samples and the regions.
Decision decide_search(Context& context, const ir::NodePtr& search, bool negated, Val time);

}  // namespace qel::codegen
