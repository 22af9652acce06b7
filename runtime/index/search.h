#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/base/column.h"

// Plain search, which needs no index.
namespace qel::index {

// How many of the sorted keys[0], keys[Stride], ... are at most t. No branch depends on a key.
template <size_t Stride, class Key>
uint32_t count_up_to(const Key* keys, uint32_t size, Cell t) {
  if (size == 0) return 0;
  size_t base = 0;
  while (size > 1) {
    const uint32_t half = size / 2;
    base += half & -static_cast<uint32_t>(keys[(base + half - 1) * Stride] <= t);
    size -= half;
  }
  return static_cast<uint32_t>(base) + (keys[base * Stride] <= t ? 1 : 0);
}

inline uint32_t list_size(const store::Column& column, size_t recording) {
  return column.offsets[recording + 1] - column.offsets[recording];
}

// The position, within the recording, of the first stretch that ends after t.
inline uint32_t search(const store::Column& column, size_t recording, Cell t) {
  const size_t first_end = 2 * size_t{column.offsets[recording]} + 1;
  const uint32_t size = list_size(column, recording);
  if (size == 0) return 0;
  if (column.wide) {
    return count_up_to<2>(static_cast<const int64_t*>(column.bounds) + first_end, size, t);
  }
  return count_up_to<2>(static_cast<const int32_t*>(column.bounds) + first_end, size, t);
}

}  // namespace qel::index
