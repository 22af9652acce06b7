#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "runtime/base/recording.h"
#include "runtime/store/timebase.h"

namespace qel::store {

// A recording that has been checked and put in the order of a segment's columns. It takes a
// quarter of the memory, and can be made on any thread, while the recording is still in the cache.
struct PackedRecording {
  // Throws InputError if the recording cannot be stored.
  explicit PackedRecording(Recording recording);

  // Successive events of one label that have the same value of one attribute.
  struct Run {
    uint32_t name = 0;   // index into attribute_names
    uint32_t first = 0;  // among the label's events
    uint32_t count = 0;
    uint32_t value = 0;  // index into facts.texts, or as far past their end as it is in numbers
  };
  struct Label {
    std::string name;
    std::span<const CellRange> events;  // sorted, in the ticks of `timebase`
    std::span<const Run> runs;          // by name; of two for one event, the later counts
  };

  // The labels point into the lists below.
  PackedRecording(PackedRecording&&) = default;
  PackedRecording& operator=(PackedRecording&&) = default;

  Recording facts;  // without labels, events or attributes
  Timebase timebase;
  std::vector<Label> labels;  // those with an event, each once
  std::vector<std::string> attribute_names;
  std::vector<CellRange> events;
  std::vector<Run> runs;
  std::vector<Rational> numbers;
  Cell reach = 0;     // the cell after the last that an event holds
  size_t memory = 0;  // about the most bytes that it takes until its segment is written
};

// What an event counts for in PackedRecording::memory: as cells, in its column and in the indexes.
inline constexpr size_t kMemoryPerEvent = 128;

}  // namespace qel::store
