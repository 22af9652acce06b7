#pragma once

#include <vector>

#include "runtime/scan/binding.h"

namespace qel::scan {

// Serves an input of abi::Source::kAnyOf: the segment's own union if it has one, and else a new
// one.
class AnyOf {
 public:
  explicit AnyOf(std::string_view labels);

  // Its offsets are those of the slice's recordings, in the segment's ticks. Valid until the next
  // call.
  store::Column unite(const Slice& slice);

 private:
  template <class Bound>
  store::Column merge(const Slice& slice, std::vector<Bound>& bounds);

  std::vector<std::string_view> labels_;
  const store::Segment* segment_ = nullptr;
  std::vector<store::Column> columns_;  // the shortest first; just one if the union is stored
  std::vector<uint32_t> offsets_;
  std::vector<int32_t> narrow_;
  std::vector<int64_t> wide_;
};

}  // namespace qel::scan
