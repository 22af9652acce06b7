#include "runtime/scan/indexed_seeks.h"

#include "runtime/store/indexes.h"

namespace qel::scan {

void IndexedSeeks::attach(const Slice& slice) {
  if (segment_ == slice.segment && wildcard_ == slice.wildcard.data()) return;
  targets_.clear();
  for (const abi::Input& input : routine_.inputs) {
    targets_.push_back({slice.segment->find_label(slice.label(input.label))});
  }
  segment_ = slice.segment;
  wildcard_ = slice.wildcard.data();
}

const IndexedSeeks::Target& IndexedSeeks::anchored(const Slice& slice, size_t input) {
  attach(slice);
  Target& target = targets_[input];
  const std::optional<size_t>& anchor =
      targets_[static_cast<size_t>(routine_.inputs[input].anchor)].label;
  if (!target.fcfc && target.label && anchor) {
    target.anchor = *anchor;
    target.fcfc = index::FcfcView(store::fcfc_of(*segment_), {&*anchor, 1}, {&*target.label, 1});
  }
  return target;
}

void IndexedSeeks::attach_table(const Slice& slice, size_t input, abi::Column& column) {
  const Target& target = anchored(slice, input);
  if (!target.fcfc || !target.label) return;
  column.next_live = target.fcfc->table(target.anchor, *target.label);
  // Modules of version 1 read these.
  column.live_bounds = target.fcfc->copies(target.anchor, *target.label);
}

uint32_t IndexedSeeks::next_live(const Slice& slice, size_t recording, size_t input,
                                 uint32_t anchor_position) {
  const Target& target = anchored(slice, input);
  if (!target.fcfc || !target.label) return 0;
  return index::next_live(*target.fcfc, slice.first + recording, target.anchor, anchor_position,
                          *target.label);
}

uint32_t IndexedSeeks::locate(const Slice& slice, size_t recording, size_t input, Cell time) {
  attach(slice);
  Target& target = targets_[input];
  if (!target.label) return 0;
  if (!target.cascade)
    target.cascade = index::CascadeView(store::cascade_of(*segment_), {&*target.label, 1});
  return index::locate(*target.cascade, slice.first + recording, *target.label,
                       slice.as_stored(time));
}

}  // namespace qel::scan
