#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/base/column.h"
#include "runtime/index/rank_bits.h"
#include "runtime/index/search.h"

// Fractional cascading: the 1DFC of the paper's Algorithms 1 and 2, for many recordings at once.
//
// A level holds one label's keys, merged with every second key of the level below. The paper keeps
// two numbers beside each key; here one bit says whether the key is the label's own. The own keys
// before a node are its position in the label. If p others are before it, the search goes on at
// node 2p or 2p + 1 of the level below.
namespace qel::index {

enum class Side : uint8_t { kStarts = 0, kEnds = 1 };

// A level's bytes are these three arrays, in this order. Lookups trust none of their contents.
struct Level {
  const RankWord* own = nullptr;
  const void* keys = nullptr;         // as wide as the column's bounds; one spare at the end
  const uint32_t* offsets = nullptr;  // recording r has the nodes offsets[r] to offsets[r + 1]
  uint32_t nodes = 0;

  static size_t bytes(size_t nodes, size_t recordings, bool wide);
  static Level at(const std::byte* bytes, uint32_t nodes, bool wide);
};

struct BuiltLevel {
  std::vector<std::byte> bytes;
  uint32_t nodes = 0;
};

// A level for each column, the first on top. The columns are equally wide.
std::vector<BuiltLevel> build_cascade(std::span<const store::Column> columns, size_t recordings,
                                      Side side);

// Follows one time down the levels of one recording.
template <class Key>
class Descent {
 public:
  Descent(size_t recording, Cell t) : recording_(recording), t_(t) {}

  // Each gives the number of the column's keys that are at most t. enter() is a binary search, and
  // may start at any level; step() takes one comparison, on the level below the last.
  uint32_t enter(const Level& level, const store::Column& column) {
    const auto [begin, size] = nodes_of(level);
    return land(level, column, begin, count_up_to<1>(keys_of(level) + begin, size, t_));
  }
  uint32_t step(const Level& level, const store::Column& column) {
    const auto [begin, size] = nodes_of(level);
    const uint32_t node = std::min(2 * promoted_, size);
    __builtin_prefetch(level.own + (begin + node) / kRankWordBits);
    const uint32_t passed = keys_of(level)[begin + node] <= t_ ? 1 : 0;
    return land(level, column, begin, std::min(node + passed, size));
  }

 private:
  struct Nodes {
    uint32_t begin;
    uint32_t size;
  };
  static const Key* keys_of(const Level& level) { return static_cast<const Key*>(level.keys); }

  Nodes nodes_of(const Level& level) const {
    const uint32_t end = std::min(level.offsets[recording_ + 1], level.nodes);
    const uint32_t begin = std::min(level.offsets[recording_], end);
    return {begin, end - begin};
  }
  uint32_t land(const Level& level, const store::Column& column, uint32_t begin, uint32_t node) {
    const uint32_t own = ones_before(level.own, begin + node) - column.offsets[recording_];
    promoted_ = node - own;
    return std::min(own, list_size(column, recording_));
  }

  size_t recording_;
  Cell t_;
  uint32_t promoted_ = 0;
};

}  // namespace qel::index
