#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "runtime/index/cascade.h"
#include "runtime/index/fcfc.h"

// The stored form of a segment's indexes (docs/indexes.md). Part 0 holds a DirectoryHeader, a
// DirectoryEntry for each label, and the small arrays; a large array is a part of its own, so that
// a query verifies only what it reads.
namespace qel::index {

inline constexpr uint32_t kDirectoryVersion = 2;
inline constexpr uint32_t kAbsent = UINT32_MAX;

struct DirectoryHeader {
  uint32_t version = kDirectoryVersion;
  uint32_t places = 0;  // in FCFC's global list
};

struct ArrayPlace {
  uint32_t part = kAbsent;
  uint32_t offset = 0;  // a multiple of 8
};

struct DirectoryEntry {
  ArrayPlace links;
  ArrayPlace row;
  ArrayPlace tables;  // an ArrayPlace for each target
  ArrayPlace level;
  uint32_t depth = kAbsent;  // of the level: 0 is the top
  uint32_t nodes = 0;
};

using PartReader = std::function<std::span<const std::byte>(size_t part)>;

// Finds a label's arrays. One that does not lie within its part is an InputError.
class Directory {
 public:
  // Without a reader, or for a version that this one does not know, every array is absent.
  Directory(PartReader read, size_t labels, size_t recordings);

  size_t labels() const { return labels_; }
  size_t recordings() const { return recordings_; }
  uint32_t depth(size_t label) const { return entry(label).depth; }
  void attach_links(size_t label, FcfcList& list) const;
  void attach_row(size_t label, FcfcList& list) const;
  // The anchor has `count` stretches.
  Table table(size_t anchor, size_t count, size_t target) const;
  bool has_cascade() const;
  Level level(size_t label, bool wide) const;

 private:
  DirectoryEntry entry(size_t label) const;
  const std::byte* array(ArrayPlace place, size_t bytes) const;

  PartReader read_;
  size_t labels_;
  size_t recordings_;
  DirectoryHeader header_;
  const std::byte* entries_ = nullptr;
};

}  // namespace qel::index
