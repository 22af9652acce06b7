#include "runtime/store/checked_lists.h"

namespace qel::store {

Bytes encode_checks(ByteSpan stretches, const ColumnShape& shape) {
  const CheckedLists lists(stretches, shape);
  ByteWriter writer;
  for (size_t r = 0; r < shape.recordings; ++r)
    writer.fixed(checksum(std::as_bytes(lists.unverified(r))));
  return writer.take();
}

CheckedLists::CheckedLists(ByteSpan stretches, const ColumnShape& shape) {
  ByteReader reader(stretches);
  reader.raw(shape.recordings * kSummaryBuckets);
  bounds_ = reader.array<int32_t>(2 * shape.intervals);
  offsets_ = reader.array<uint32_t>(shape.recordings + 1);
  reader.finish();
}

CheckedLists::CheckedLists(ByteSpan stretches, ByteSpan checks, const ColumnShape& shape)
    : CheckedLists(stretches, shape) {
  checks_ = ByteReader(checks).array<uint64_t>(shape.recordings);
}

std::span<const int32_t> CheckedLists::unverified(size_t recording) const {
  const size_t first = 2 * size_t{offsets_[recording]};
  const size_t last = 2 * size_t{offsets_[recording + 1]};
  require(first <= last && last <= bounds_.size(), "the checksum does not match");
  return bounds_.subspan(first, last - first);
}

std::span<const int32_t> CheckedLists::operator[](size_t recording) const {
  const uint64_t expected = checks_[recording];
  const std::span<const int32_t> list = unverified(recording);
  require(checksum(std::as_bytes(list)) == expected, "the checksum does not match");
  return list;
}

}  // namespace qel::store
