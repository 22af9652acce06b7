#pragma once

#include "runtime/index/seek.h"
#include "runtime/store/segment.h"

// What the views of runtime/index read of a segment, which must outlive them.
namespace qel::store {

index::IndexSource fcfc_of(const Segment& segment);
// A segment stores its 2DFC only where that can win. Otherwise the first call builds it.
index::IndexSource cascade_of(const Segment& segment);
bool stores_cascade(const Segment& segment);
// FCFC's table for two labels, which reads neither of their columns. It may be empty.
index::Table table_of(const Segment& segment, std::string_view anchor, std::string_view target);

}  // namespace qel::store
