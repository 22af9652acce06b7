#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "runtime/events/event_set.h"
#include "runtime/events/sliding_counts.h"
#include "runtime/evidence/budget.h"
#include "runtime/scan/binding.h"
#include "runtime/scan/estimate.h"

namespace qel::scan {

// What abi::LoopPrimitives keep between calls, for one frame.
class LoopState {
 public:
  // The storage of one place in a scanner, which uses the members that it needs.
  struct Slot {
    events::EventSet set;
    events::Stretches stretches;
    events::SlidingCounts counter;
    std::vector<int64_t> integers;
    std::vector<Rational> fractions;
    Estimate saved;
    std::optional<Value> value;

    // What was last looked up in the store.
    const store::Segment* segment = nullptr;
    std::string_view label;
    store::Column column;
    uint32_t source = 0;
    std::vector<std::optional<store::ValueColumn>> values;  // of an attribute, for each source
    // What a condition made of each code of those, once it was asked.
    std::vector<std::vector<std::optional<std::optional<bool>>>> verdicts;
  };

  // The rows of a table with a row for each event, since the scan began.
  struct Rows {
    std::vector<EventRow> events;
    std::vector<std::optional<Rational>> fields;
    std::vector<const std::string*> texts;
  };

  LoopState(const Slice& slice, const int64_t& recording, const evidence::Budget& budget)
      : slice_(slice), recording_(recording), budget_(budget) {}

  void begin_scan();

  Slot& slot(int64_t number) {
    const auto index = static_cast<size_t>(number);
    if (index >= slots_.size() || !slots_[index]) [[unlikely]]
      add_slot(index);
    return *slots_[index];
  }
  // Within its segment.
  size_t recording() const { return slice_.first + static_cast<size_t>(recording_); }

  // The label's events, merged with the `earlier` ones if there are any.
  void load_scored(Slot& slot, const char* label, const events::EventSet* earlier = nullptr);
  uint32_t source_of_bouts(Slot& slot, const char* label);
  // Each is null if there is none.
  const Value* attribute(Slot& slot, const abi::Event& event, const char* name);
  // `judge` must be the same for all calls with one slot. It is asked once about each value.
  template <class Judge>
  std::optional<bool> judge_attribute(Slot& slot, const abi::Event& event, const char* name,
                                      const Judge& judge) {
    const events::Origin origin = events::Origin::of(event);
    if (slot.segment != slice_.segment || origin.source >= slot.verdicts.size() ||
        slot.verdicts[origin.source].empty()) {
      const Value* value = attribute(slot, event, name);
      if (origin.source == events::Origin::kGroup) return judge(value);
      slot.verdicts.resize(slot.values.size());
      slot.verdicts[origin.source].resize(slot.values[origin.source]->values.size() + 1);
    }
    const store::ValueColumn& column = *slot.values[origin.source];
    std::optional<std::optional<bool>>& verdict =
        slot.verdicts[origin.source][column.code(origin.row)];
    if (!verdict) verdict = judge(column[origin.row]);
    return *verdict;
  }
  const Value* label(const abi::Event& event) const;
  const Value* covariate(Slot& slot, const char* name);

  // Counts work against the limit for one recording.
  void spend(size_t steps) {
    spent_ += steps;
    if (spent_ > next_check_ || recording_ != spender_) [[unlikely]]
      check(steps);
  }

  void lose(const abi::Event& event);
  // How many different events were lost, since it was last asked.
  uint64_t take_lost();

  int64_t missed = 0;  // how often an attribute was found missing
  Rows rows;
  std::vector<CellRange> scratch;
  std::array<Cell, 2> span{};

 private:
  // Where events come from: a label's scored events, or a formula's intervals.
  struct Source {
    std::optional<Value> label;
    std::string stored_as;  // empty for a formula
  };

  void add_slot(size_t index);
  uint32_t source_of(Source source);
  void check(size_t steps);
  void drop_repeats();

  const Slice& slice_;
  const int64_t& recording_;
  const evidence::Budget& budget_;
  std::vector<std::unique_ptr<Slot>> slots_;
  std::deque<Source> sources_ = {Source()};  // the first is events::Origin::kGroup
  events::EventSet loaded_;                  // on its way into a merge
  int64_t refinement_ = 1;                   // the slice's, which takes a division to find
  int64_t spender_ = -1;
  uint64_t spent_ = 0;
  uint64_t next_check_ = 0;
  std::vector<std::tuple<size_t, uint32_t, uint32_t, Rational>> lost_;
  size_t distinct_lost_ = 0;  // how many of them were left when repeats were last removed
};

}  // namespace qel::scan
