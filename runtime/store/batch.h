#pragma once

#include <functional>
#include <string>
#include <unordered_set>
#include <vector>

#include "runtime/store/packed.h"

// Decides which recordings share a segment.
namespace qel::store {

struct Batch {
  std::vector<PackedRecording> recordings;
  Timebase timebase;
  std::unordered_set<std::string> labels;
  size_t events = 0;
  size_t memory = 0;
};

// Whether so much is within the limits of one segment.
bool fits_segment(size_t recordings, size_t events, size_t labels);

class Batcher {
 public:
  explicit Batcher(std::function<void(Batch)> deliver) : deliver_(std::move(deliver)) {}

  // Delivers the open batch first if the recording does not belong in it.
  void add(PackedRecording recording);
  // Delivers the open batch, unless it is empty.
  void flush();
  // Gives the open batch instead of delivering it.
  Batch take();

 private:
  bool has_room(const PackedRecording& recording) const;
  bool changes_width(const Timebase& joined) const;

  std::function<void(Batch)> deliver_;
  Batch open_;
  std::unordered_set<std::string> attribute_names_;
  // The latest recordings, as far back as they would fit 32 bits together.
  Timebase narrow_run_;
  size_t narrow_run_length_ = 0;
};

}  // namespace qel::store
