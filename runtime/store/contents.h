#pragma once

#include <atomic>
#include <memory>
#include <string_view>
#include <vector>

#include "runtime/store/checked_lists.h"
#include "runtime/store/findings.h"
#include "runtime/store/intervals.h"
#include "runtime/store/layout.h"
#include "runtime/store/segment.h"
#include "runtime/store/spellings.h"
#include "runtime/store/values.h"

namespace qel::store {

// A value made when it is first asked for. Threads that ask at once may each make it; one is kept.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(); }

  template <class Make>
  const T& get(const Make& make) const {
    const T* known = value_.load(std::memory_order_acquire);
    if (known != nullptr) return *known;
    auto made = std::make_unique<const T>(make());
    return value_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
  }

 private:
  mutable std::atomic<const T*> value_ = nullptr;
};

// An open segment. Each accessor verifies its part once. Labels and names go by their position.
struct Segment::Contents {
 public:
  explicit Contents(Image image);

  const Image& image() const { return image_; }
  const Layout& layout() const { return layout_; }
  [[noreturn]] void report(std::string_view part, const Damage& damage) const;
  std::string_view label_name(size_t label) const;

  const Table& subjects() const { return table(subjects_, layout_.subjects, "subjects"); }
  const Table& start_times() const {
    return table(start_times_, layout_.start_times, "start times");
  }
  const Table& details() const { return table(details_, layout_.details, "details"); }
  std::span<const uint32_t> subject_hashes() const;
  std::span<const Cell> ends() const;
  ValueColumn covariate(size_t name) const;
  ByteSpan index_part(size_t part) const;
  // The parts of a 2DFC, built when first asked for.
  const std::vector<Bytes>& late_cascade() const;
  // A segment of version 1 is audited when these are first asked for.
  std::span<const FindingGroup> findings() const;
  // Of the group's recording in that position.
  std::string_view finding_detail(const FindingGroup& group, size_t position) const;

  const StoredIntervals& stored_stretches(size_t label) const;
  const StoredIntervals& stored_events(size_t label) const;
  Column stretches(size_t label) const;
  Column events(size_t label) const;
  // The stretches of one recording, for a label that is `checked`. Each call verifies them.
  std::span<const int32_t> checked_list(size_t label, size_t recording) const;
  // `position` counts among the label's own attributes.
  ValueColumn attribute(size_t label, size_t position) const;
  Spellings& spellings() const { return spellings_; }

 private:
  struct LabelCache {
    Lazy<StoredIntervals> stored_stretches;
    Lazy<StoredIntervals> stored_events;
    Lazy<ExpandedColumn> stretches;
    Lazy<ExpandedColumn> events;
    Lazy<CheckedLists> checked;
    Lazy<std::vector<Lazy<StoredValues>>> attributes;
  };

  template <class T, class Decode>
  const T& load(const Lazy<T>& lazy, const Part& part, std::string_view kind, std::string_view name,
                const Decode& decode) const;
  const Table& table(const Lazy<Table>& lazy, const Part& part, std::string_view kind) const;
  const FindingsEncoder::Parts& late_audit() const;

  Image image_;
  Layout layout_;
  Lazy<Table> subjects_;
  Lazy<Table> start_times_;
  Lazy<Table> details_;
  Lazy<std::span<const uint32_t>> subject_hashes_;
  Lazy<std::span<const Cell>> ends_;
  std::vector<Lazy<StoredValues>> covariates_;
  std::vector<Lazy<ByteSpan>> index_;
  Lazy<std::vector<Bytes>> late_cascade_;
  std::vector<LabelCache> labels_;
  mutable Spellings spellings_{*this};
  Lazy<std::vector<FindingGroup>> findings_;
  Lazy<Table> finding_details_;
  Lazy<FindingsEncoder::Parts> late_audit_;
};

// Verifies only the head.
Segment open_segment(Image image);

ColumnShape stretch_shape(const Layout& layout, const LabelParts& label);
ColumnShape event_shape(const Layout& layout, const LabelParts& label);

}  // namespace qel::store
