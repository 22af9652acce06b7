#include "runtime/store/batch.h"

#include <algorithm>

#include "runtime/store/segment.h"

namespace qel::store {
namespace {

constexpr size_t kBatchMemory = size_t{320} << 20;
// A column in use has an entry for each recording, however rare its label; an attribute has a code
// for each event of its label. These bound the products.
constexpr size_t kLabelSlots = size_t{1} << 21;
constexpr size_t kAttributeSlots = size_t{1} << 26;
// Fewer recordings than this are not worth a segment of their own, to keep them in 32 bits.
constexpr size_t kShortestNarrowRun = 256;

template <class Items, class Name = std::identity>
size_t size_with(const std::unordered_set<std::string>& known, const Items& items, Name name = {}) {
  const auto is_new = [&](const std::string& text) { return !known.contains(text); };
  return known.size() + std::ranges::count_if(items, is_new, name);
}

}  // namespace

bool fits_segment(size_t recordings, size_t events, size_t labels) {
  return recordings <= kSegmentRecordings && events * kMemoryPerEvent <= kBatchMemory &&
         recordings * labels <= kLabelSlots;
}

bool Batcher::has_room(const PackedRecording& recording) const {
  const size_t events = open_.events + recording.events.size();
  return fits_segment(open_.recordings.size() + 1, events,
                      size_with(open_.labels, recording.labels, &PackedRecording::Label::name)) &&
         open_.memory + recording.memory <= kBatchMemory &&
         events * size_with(attribute_names_, recording.attribute_names) <= kAttributeSlots;
}

bool Batcher::changes_width(const Timebase& joined) const {
  return joined.wide() && narrow_run_length_ >= kShortestNarrowRun;
}

void Batcher::add(PackedRecording recording) {
  std::optional<Timebase> joined = open_.timebase.joined(recording.timebase);
  if (!joined || changes_width(*joined) || !has_room(recording)) {
    flush();
    joined = recording.timebase;
  }
  const std::optional<Timebase> run = narrow_run_.joined(recording.timebase);
  const bool narrow = run && !run->wide();
  narrow_run_ = narrow ? *run : Timebase();
  narrow_run_length_ = narrow ? narrow_run_length_ + 1 : 0;

  for (const PackedRecording::Label& label : recording.labels) open_.labels.insert(label.name);
  for (const std::string& name : recording.attribute_names) attribute_names_.insert(name);
  open_.timebase = *joined;
  open_.events += recording.events.size();
  open_.memory += recording.memory;
  open_.recordings.push_back(std::move(recording));
}

void Batcher::flush() {
  if (!open_.recordings.empty()) deliver_(take());
}

Batch Batcher::take() {
  attribute_names_.clear();
  narrow_run_ = {};
  narrow_run_length_ = 0;
  return std::exchange(open_, {});
}

}  // namespace qel::store
