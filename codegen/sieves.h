#pragma once

#include "codegen/context.h"

namespace qel::codegen {

// As mark_candidates(), by the routine's sieves. It lists the candidates, and gives their number.
Val sift_candidates(Context& context);

}  // namespace qel::codegen
