#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/base/column.h"
#include "runtime/index/rank_bits.h"
#include "runtime/index/search.h"

// Fully connected fractional cascading: the paper's Algorithms 3 and 4, in bits rather than words.
//
// The global list is every stretch's end, by recording and then by time; it is never stored. Each
// stretch links its start to a place in that list. A label's row has a bit for each place, set at
// the label's own ends, so the ones before a link are the paper's NextLive.
namespace qel::index {

// Places in the global list, and nodes of a cascade, are numbered in 32 bits.
inline constexpr size_t kMostStretches = INT32_MAX;

// One label. Lookups trust the contents of neither `links` nor `row`, and search if one is null.
struct FcfcList {
  store::Column stretches;
  const uint32_t* links = nullptr;  // one for each stretch
  const RankWord* row = nullptr;    // rank_words(places)
  uint32_t places = 0;              // in the global list
};

struct BuiltFcfcList {
  std::vector<std::byte> links;
  std::vector<std::byte> row;  // may be empty
};

// Links for all the columns, which are equally wide, and rows for those listed in `targets`.
std::vector<BuiltFcfcList> build_fcfc(std::span<const store::Column> columns, size_t recordings,
                                      std::span<const size_t> targets, unsigned threads = 1);

std::vector<FcfcList> lists_of(std::span<const BuiltFcfcList> built,
                               std::span<const store::Column> columns, size_t recordings);

// The number of stretches in all. An InputError if it is over kMostStretches.
size_t count_stretches(std::span<const store::Column> columns, size_t recordings);
// The columns' numbers, the one with the most stretches first.
std::vector<size_t> by_falling_size(std::span<const store::Column> columns, size_t recordings);

// The position of the first stretch of `target` that ends after the start of the anchor's stretch
// at `position`, which must exist. Both positions count within the recording.
inline uint32_t next_live(const FcfcList& anchor, const FcfcList& target, size_t recording,
                          uint32_t position) {
  const size_t stretch = size_t{anchor.stretches.offsets[recording]} + position;
  if (anchor.links == nullptr || target.row == nullptr) [[unlikely]] {
    return search(target.stretches, recording, anchor.stretches[stretch].start);
  }
  const uint32_t ended = ones_before(target.row, std::min(anchor.links[stretch], target.places));
  return std::min(ended - target.stretches.offsets[recording],
                  list_size(target.stretches, recording));
}

// A rare label is the usual anchor, and can afford the paper's NextLive in full: a table for each
// target, with next_live's answer for each of the anchor's stretches. A scan then reads no row.
using TablePosition = uint16_t;

// A table for each of `lists`; an empty one where a position might not fit.
std::vector<std::vector<std::byte>> build_tables(std::span<const FcfcList> lists, size_t anchor,
                                                 size_t recordings, unsigned threads = 1);

// A table may go on with a copy of each answer's stretch, so that a scan need not fetch it from the
// target's column. Both cells are INT32_MAX where no stretch is live.
struct LiveStretch {
  int32_t start;
  int32_t end;
};

// Only a target with this many stretches a recording is worth copying.
inline constexpr size_t kCopiedListLength = 4;

// Either may be null.
struct Table {
  const TablePosition* positions = nullptr;
  const LiveStretch* copies = nullptr;
};

inline size_t copies_offset(size_t anchors) {
  return (anchors * sizeof(TablePosition) + 7) & ~size_t{7};
}

// The columns must be narrow.
void append_copies(std::vector<std::byte>& table, const store::Column& anchor,
                   const store::Column& target, size_t recordings);

}  // namespace qel::index
