#include "runtime/scan/loop_state.h"

#include <fmt/core.h>

#include <algorithm>

namespace qel::scan {

void LoopState::begin_scan() {
  spender_ = -1;
  refinement_ = slice_.refinement();
  rows.events.clear();
  rows.fields.clear();
  rows.texts.clear();
}

void LoopState::add_slot(size_t index) {
  slots_.resize(std::max(slots_.size(), index + 1));
  slots_[index] = std::make_unique<Slot>();
}

uint32_t LoopState::source_of(Source source) {
  const auto found = std::find_if(sources_.begin() + 1, sources_.end(), [&](const Source& known) {
    return known.label == source.label && known.stored_as == source.stored_as;
  });
  if (found != sources_.end()) return static_cast<uint32_t>(found - sources_.begin());
  sources_.push_back(std::move(source));
  return static_cast<uint32_t>(sources_.size() - 1);
}

void LoopState::load_scored(Slot& slot, const char* label, const events::EventSet* earlier) {
  if (slot.segment != slice_.segment || (label == nullptr && slot.label != slice_.wildcard)) {
    slot.segment = slice_.segment;
    slot.label = slice_.label(label);
    slot.column = slice_.segment->events(slot.label);
    slot.source =
        source_of({std::string(label != nullptr ? label : slot.label), std::string(slot.label)});
  }
  const uint32_t first = slot.column.offsets[recording()];
  const size_t bounds = 2 * size_t{slot.column.offsets[recording() + 1] - first};
  const auto load = [&](const auto* stored) {
    const std::span own(stored + 2 * size_t{first}, bounds);
    if (earlier == nullptr) return slot.set.load(own, slot.source, first, refinement_);
    if (refinement_ == 1 && slot.set.merge_stored(*earlier, own, slot.source, first)) return;
    loaded_.load(own, slot.source, first, refinement_);
    slot.set.merge_anew(*earlier, loaded_);
  };
  if (slot.column.wide) {
    load(static_cast<const int64_t*>(slot.column.bounds));
  } else {
    load(static_cast<const int32_t*>(slot.column.bounds));
  }
}

uint32_t LoopState::source_of_bouts(Slot& slot, const char* label) {
  if (slot.source == events::Origin::kGroup) {
    slot.source =
        source_of({label != nullptr ? std::optional<Value>(std::string(label)) : std::nullopt});
  }
  return slot.source;
}

const Value* LoopState::attribute(Slot& slot, const abi::Event& event, const char* name) {
  const events::Origin origin = events::Origin::of(event);
  if (origin.source == events::Origin::kGroup) {
    return std::string_view(name) == "size" ? &slot.value.emplace(Rational(origin.row)) : nullptr;
  }
  if (slot.segment != slice_.segment) {
    slot.values.clear();
    slot.verdicts.clear();
  }
  slot.segment = slice_.segment;
  if (origin.source >= slot.values.size()) slot.values.resize(origin.source + 1);
  std::optional<store::ValueColumn>& column = slot.values[origin.source];
  if (!column) {
    const std::string& label = sources_[origin.source].stored_as;
    column = label.empty() ? store::ValueColumn() : slice_.segment->attribute(label, name);
  }
  return (*column)[origin.row];
}

const Value* LoopState::label(const abi::Event& event) const {
  const std::optional<Value>& label = sources_[events::Origin::of(event).source].label;
  return label ? &*label : nullptr;
}

const Value* LoopState::covariate(Slot& slot, const char* name) {
  if (slot.segment != slice_.segment) slot.values = {slice_.segment->covariate(name)};
  slot.segment = slice_.segment;
  return (*slot.values.front())[recording()];
}

void LoopState::check(size_t steps) {
  constexpr uint64_t kStepsBetweenChecks = 4096;
  const auto fail = [&](std::string_view why) {
    throw InputError(fmt::format("in recording {}, {}", slice_.segment->subject(recording()), why));
  };
  if (recording_ != spender_) {
    // The clock is read as often, however short the recordings.
    next_check_ = std::min(next_check_ - std::min(next_check_, spent_ - steps), budget_.limit());
    spent_ = steps;
    spender_ = recording_;
    if (spent_ <= next_check_) return;
  }
  if (spent_ > budget_.limit()) {
    fail(
        fmt::format("the loops over events passed their limit of {} steps; bound the inner 'for' "
                    "by the outer event (see --explain), or raise --work-limit",
                    budget_.limit()));
  }
  try {
    budget_.check_clock();
  } catch (const evidence::Exhausted& error) {
    fail(error.what());
  }
  next_check_ = std::min(spent_ + kStepsBetweenChecks, budget_.limit());
}

void LoopState::lose(const abi::Event& event) {
  constexpr size_t kFew = 1024;
  const events::Origin origin = events::Origin::of(event);
  lost_.emplace_back(recording(), origin.source, origin.row,
                     seconds_of(event.start, slice_.ticks_per_second));
  // An inner loop may lose the same event at each turn of the outer.
  if (lost_.size() > 2 * distinct_lost_ + kFew) drop_repeats();
}

void LoopState::drop_repeats() {
  std::ranges::sort(lost_);
  lost_.erase(std::ranges::unique(lost_).begin(), lost_.end());
  distinct_lost_ = lost_.size();
}

uint64_t LoopState::take_lost() {
  drop_repeats();
  lost_.clear();
  return std::exchange(distinct_lost_, 0);
}

}  // namespace qel::scan
