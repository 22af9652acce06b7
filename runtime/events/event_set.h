#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/abi/loops.h"
#include "runtime/events/stretches.h"

// Sets of one recording's events, which keep what loops need: order, attributes and doubt.
namespace qel::events {

enum class Certainty : uint8_t {
  kSure,
  kMaybe,  // the set may or may not have it
  kVague,  // no event itself: the set may have any that lie in it
};

// What abi::Event::origin holds.
struct Origin {
  static constexpr uint32_t kGroup = 0;  // the source of a run of events, whose row is their number

  uint32_t row = 0;
  uint32_t source = kGroup;  // below 2^24
  Certainty certainty = Certainty::kSure;

  static Origin of(const abi::Event& event) {
    const auto bits = static_cast<uint64_t>(event.origin);
    return {static_cast<uint32_t>(bits), static_cast<uint32_t>(bits >> 32) & 0xFFFFFFU,
            static_cast<Certainty>(bits >> 56)};
  }
  int64_t packed() const {
    return int64_t{row} | int64_t{source} << 32 | static_cast<int64_t>(certainty) << 56;
  }
};

// Each operation overwrites this set. It may share the events of an operand, which must then stay
// as it is for as long as this set is used.
class EventSet : public abi::Events {
 public:
  EventSet() : abi::Events{} {}

  std::span<const abi::Event> events() const { return {data, static_cast<size_t>(size)}; }
  bool ends_in_order();
  // Those that start at a point of [first, last).
  std::span<const abi::Event> starting_between(Cell first, Cell last) {
    near_first_ = rank(near_first_, first);
    near_last_ = rank(near_last_, last);
    return {data + near_first_, std::max(near_first_, near_last_) - near_first_};
  }

  // `bounds` are those of the rows from `first_row` on, at ticks `refinement` times coarser.
  template <class Bound>
  void load(std::span<const Bound> bounds, uint32_t source, uint32_t first_row, int64_t refinement);
  void load_bouts(const Stretches& sure, const Stretches& hopeful, uint32_t source);
  void merge(const EventSet& a, const EventSet& b);
  // As merge(), but it shares nothing.
  void merge_anew(const EventSet& a, const EventSet& b);
  // As load() and then merge(), if no start is open. Gives whether that was so.
  template <class Bound>
  bool merge_stored(const EventSet& a, std::span<const Bound> bounds, uint32_t source,
                    uint32_t first_row);
  // Gives how many events it looked at.
  size_t narrow(EventSet& from, abi::Relation relation, Stretches& sure, Stretches& hopeful);
  void starting_in(EventSet& from, CellRange range);
  void starts(const EventSet& from);
  void select(const EventSet& from, std::span<const int64_t> positions);
  // An event joins the one before it if its position is among `joined`.
  void group(const EventSet& from, std::span<const int64_t> joined);

  // `judge` gives whether to keep an event, or nothing if that is unknown.
  template <class Judge>
  void filter(std::span<const abi::Event> from, const Judge& judge) {
    abi::Event* kept = room_for(from.size());
    size_t count = 0;
    bool doubt = false;
    for (const abi::Event& event : from) {
      kept[count] = event;
      const Certainty before = Origin::of(event).certainty;
      const std::optional<bool> verdict = before == Certainty::kVague ? true : judge(event);
      if (!verdict) [[unlikely]]
        set_certainty(kept[count], Certainty::kMaybe);
      const bool keeps = verdict.value_or(true);
      doubt |= keeps && (!verdict || before != Certainty::kSure);
      count += keeps ? 1 : 0;
    }
    show({kept, count}, doubt);
  }
  // Those that are kept must be sure.
  template <class Keeps>
  void keep(std::span<const abi::Event> from, Keeps keeps) {
    abi::Event* kept = room_for(from.size());
    size_t count = 0;
    for (const abi::Event& event : from) {
      kept[count] = event;
      count += keeps(event) ? 1 : 0;
    }
    show({kept, count}, false);
  }

  // The union of the events that it surely has, or may have, as maximal intervals.
  void unite(bool hopeful, std::vector<CellRange>& into) const;

 private:
  static void set_certainty(abi::Event& event, Certainty certainty) {
    Origin origin = Origin::of(event);
    origin.certainty = certainty;
    event.origin = origin.packed();
  }
  abi::Event* room_for(size_t count) {
    if (own_.size() < count + kLookahead) [[unlikely]]
      own_.resize(count + count / 2 + kLookahead);
    return own_.data();
  }
  // How many start before that time. Whatever follows the last event in memory can be read.
  size_t rank(size_t near, Cell time) const {
    const auto count = static_cast<size_t>(size);
    return step_on(count, near,
                   [events = data, count, limit = point_of(time + 1)](size_t i) -> bool {
                     return (i < count) & (events[i].start < limit);
                   });
  }
  void show(std::span<const abi::Event> shown, bool doubt) {
    data = shown.data();
    size = std::ssize(shown);
    in_doubt = doubt ? 1 : 0;
    longest_.reset();
    ends_in_order_.reset();
    near_first_ = near_last_ = 0;
  }
  Cell longest();
  void blur(std::span<const abi::Event> from);

  std::vector<abi::Event> own_;
  std::optional<Cell> longest_;
  std::optional<bool> ends_in_order_;
  size_t near_first_ = 0;
  size_t near_last_ = 0;
};

}  // namespace qel::events
