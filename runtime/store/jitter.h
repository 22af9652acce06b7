#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/store/segment.h"

// Copies of a segment in which the start and the end of every event, stages apart, have moved at
// random by whole milliseconds. Events stay within their recording, whose `end` does not change.
//
// A move depends only on the seed, the replicate, the subject and the event. So it is the same in
// any formula, on any thread, and whichever segment holds the recording.
namespace qel::store {

// The arrays of a Column, with their padding.
struct OwnedColumn {
  Column column;
  std::vector<std::shared_ptr<std::byte[]>> arrays;
};

// What the copies of one segment share. Safe to share among threads.
class Jitterer : public std::enable_shared_from_this<Jitterer> {
 public:
  Jitterer(Segment scored, int64_t milliseconds);

  // It has no index, and Segment::read gives the recording as scored.
  Segment copy(uint64_t seed, uint64_t replicate) const;
  // Laid out as the copies are, so that one scanner reads all, but nothing has moved.
  Segment still() const;

 private:
  friend class Replicate;

  // A label as scored, at the copies' tick.
  struct Source {
    Column events;
    Column stretches;
    std::vector<uint32_t> identities;  // of the events' bounds; empty for a label that stays
    std::vector<OwnedColumn> owned;
  };
  const Source& source(std::string_view label) const;
  Column refined(const Column& column, Source& owner) const;

  Segment scored_;
  int64_t milliseconds_;
  int64_t refinement_;
  std::vector<Cell> ends_;
  bool wide_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, Source, std::less<>> sources_;
};

// What a copy has in place of the stored times. Each column is made when it is first asked for.
class Replicate {
 public:
  Replicate(std::shared_ptr<const Jitterer> shared, int64_t milliseconds, uint64_t stream)
      : shared_(std::move(shared)),
        milliseconds_(static_cast<int32_t>(milliseconds)),
        step_(2 * ticks_per_second() / 1000),
        stream_(stream) {}

  const std::shared_ptr<const Jitterer>& jitterer() const { return shared_; }
  int64_t ticks_per_second() const;
  bool wide() const { return shared_->wide_; }
  Cell last_cell() const;
  std::span<const Cell> ends() const { return shared_->ends_; }
  Column events(std::string_view label) const;
  Column stretches(std::string_view label) const;
  ValueColumn attribute(std::string_view label, std::string_view name) const;

 private:
  struct Moved {
    OwnedColumn events;
    OwnedColumn stretches;
    std::vector<bool> orderly;  // for each recording, whether its events' ends rise
    std::vector<std::pair<uint32_t, uint32_t>> overtaken;  // an event's row now, and as scored
    std::map<std::string, std::vector<std::byte>, std::less<>> codes;
  };
  // Null for a label that stays. The caller holds the mutex.
  Moved* moved(std::string_view label) const;
  bool move_list(const int32_t* from, const uint32_t* identities, size_t bounds, Cell limit,
                 int32_t* to) const;
  bool move_list(const int64_t* from, const uint32_t* identities, size_t bounds, Cell limit,
                 int64_t* to) const;
  template <class Bound>
  void move_events(const Jitterer::Source& source, Moved& to) const;

  std::shared_ptr<const Jitterer> shared_;
  int32_t milliseconds_;
  Cell step_;  // a millisecond
  uint64_t stream_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, Moved, std::less<>> labels_;
};

}  // namespace qel::store
