#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "runtime/base/column.h"
#include "runtime/index/cascade.h"
#include "runtime/index/directory.h"
#include "runtime/index/fcfc.h"

// Seeks through a segment's indexes. Labels are positions in Segment::labels(), and a view answers
// only for those that it was made with, as only their parts are verified. Where a segment or a
// label has no index, a binary search gives the same answer. Whatever the index's bytes, a position
// is at most the length of its list. A view is valid for as long as its segment.
namespace qel::index {

// What a view reads.
struct IndexSource {
  Directory directory;
  std::function<store::Column(size_t label)> stretches;
};

struct FcfcView {
  FcfcView(const IndexSource& source, std::span<const size_t> anchors,
           std::span<const size_t> targets);
  // If not null, it has next_live's answer for each stretch in the anchor's whole column. On
  // damaged bytes an answer may lie past the target's list.
  const TablePosition* table(size_t anchor, size_t target) const {
    return tables[anchor][target].positions;
  }
  const LiveStretch* copies(size_t anchor, size_t target) const {
    return tables[anchor][target].copies;
  }

  std::vector<FcfcList> lists;             // by label
  std::vector<std::vector<Table>> tables;  // by anchor, then by target
};

// The position, within the recording, of the first stretch of the target that ends after the start
// of the anchor's stretch at `anchor_position`, which must exist.
inline uint32_t next_live(const FcfcView& view, size_t recording, size_t anchor_label,
                          uint32_t anchor_position, size_t target_label) {
  const FcfcList& anchor = view.lists[anchor_label];
  const FcfcList& target = view.lists[target_label];
  if (const TablePosition* table = view.table(anchor_label, target_label)) {
    return std::min<uint32_t>(table[anchor.stretches.offsets[recording] + anchor_position],
                              list_size(target.stretches, recording));
  }
  return next_live(anchor, target, recording, anchor_position);
}

struct CascadeView {
  struct List {
    store::Column stretches;
    Level level;  // with no keys if the label is not in the cascade
  };
  struct Visit {
    size_t label;
    bool follows;  // its level is the one below the last visit's
  };

  CascadeView(const IndexSource& source, std::span<const size_t> labels);
  std::vector<List> lists;    // by label
  std::vector<Visit> visits;  // from the top level down
};

// The position, within the recording, of the label's first stretch that ends after t.
inline uint32_t locate(const CascadeView& view, size_t recording, size_t label, Cell t) {
  const auto& [stretches, level] = view.lists[label];
  if (level.keys == nullptr) return search(stretches, recording, t);
  return stretches.wide ? Descent<int64_t>(recording, t).enter(level, stretches)
                        : Descent<int32_t>(recording, t).enter(level, stretches);
}

// The same for all of the view's labels, into positions[label], at one comparison a level.
void locate_all(const CascadeView& view, size_t recording, Cell t, std::span<uint32_t> positions);

}  // namespace qel::index
