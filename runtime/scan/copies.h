#pragma once

#include <array>
#include <vector>

#include "runtime/scan/binding.h"

namespace qel::scan {

// Serves an input of abi::Source::kCopies. Its label's column is read only where a copy fails.
class Copies {
 public:
  Copies(const abi::Input& target, const abi::Input& anchor) : target_(&target), anchor_(&anchor) {}

  // `anchors` is what the scanner reads for the anchor. Valid until the next call.
  abi::Column bind(const Slice& slice, bool wide, const abi::Column& anchors);
  // See abi::Primitives::find.
  const int64_t* find(const Slice& slice, size_t recording, Cell time);

 private:
  template <class Bound>
  const Bound* make(const Slice& slice, const abi::Column& anchors, std::vector<Bound>& copies,
                    Bound none);
  template <class Bound>
  void find_in(const Slice& slice, std::span<const Bound> list, Cell time);
  const store::Column& whole_column(const Slice& slice);

  const abi::Input* target_;
  const abi::Input* anchor_;
  const store::Segment* segment_ = nullptr;
  const void* stored_ = nullptr;   // the segment's own copies
  std::optional<size_t> checked_;  // see Segment::find_checked
  std::optional<store::Column> column_;
  // The list that was last verified.
  std::optional<size_t> listed_recording_;
  std::span<const int32_t> list_;
  std::vector<int32_t> narrow_;
  std::vector<int64_t> wide_;
  std::array<int64_t, 3> found_{};
};

}  // namespace qel::scan
