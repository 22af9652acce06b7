#pragma once

#include "runtime/store/intervals.h"

// A scanner that reads FCFC's copies needs the stretches themselves in few recordings. With a
// checksum for each recording, it reads and verifies only those.
namespace qel::store {

// Of a narrow part of stretches that is not sparse.
Bytes encode_checks(ByteSpan stretches, const ColumnShape& shape);

class CheckedLists {
 public:
  // Neither part need be verified: damage to either makes a checksum differ. Throws Damage.
  CheckedLists(ByteSpan stretches, ByteSpan checks, const ColumnShape& shape);

  // Start, end, ... Throws Damage.
  std::span<const int32_t> operator[](size_t recording) const;

 private:
  friend Bytes encode_checks(ByteSpan stretches, const ColumnShape& shape);

  CheckedLists(ByteSpan stretches, const ColumnShape& shape);
  std::span<const int32_t> unverified(size_t recording) const;

  std::span<const int32_t> bounds_;
  std::span<const uint32_t> offsets_;
  std::span<const uint64_t> checks_;
};

}  // namespace qel::store
