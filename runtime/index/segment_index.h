#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "runtime/base/column.h"

namespace qel::index {

// With this many stretches a recording, a label is located sooner by 2DFC than by a binary search.
inline constexpr size_t kCascadeList = 2048;

// An index as parts that the store keeps without reading them.
using Parts = std::vector<std::vector<std::byte>>;

// The indexes that a segment stores: FCFC, and 2DFC if a label is long enough for it.
// `stretches` has a column for each of the segment's labels.
Parts build_segment_index(std::span<const store::Column> stretches, size_t recordings,
                          unsigned threads = 1);
// Just 2DFC, however short the labels.
Parts build_cascade_index(std::span<const store::Column> stretches, size_t recordings);

}  // namespace qel::index
