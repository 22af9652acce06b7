#include "runtime/store/jitter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>
#include <tuple>

#include "runtime/base/error.h"
#include "runtime/store/intervals.h"
#include "runtime/vectors/operators.h"
#include "runtime/vocabulary/labels.h"
#include "runtime/vocabulary/vocabulary.h"

namespace qel::store {
namespace {

constexpr int64_t kMillisecondsPerSecond = 1000;

// The last step of SplitMix64.
uint64_t scramble(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

uint64_t stir(uint64_t state, uint64_t more) { return scramble(state + 0x9E3779B97F4A7C15 + more); }

uint64_t stir(uint64_t state, std::string_view text) {
  for (const unsigned char c : text) state = stir(state, c);
  return stir(state, text.size());
}

// Only the padding is zeroed, as the caller fills the rest.
template <class Element>
Element* add_array(OwnedColumn& owner, size_t size) {
  const size_t bytes = size * sizeof(Element);
  std::byte* const start =
      owner.arrays.emplace_back(new std::byte[bytes + 2 * kColumnPadding]).get();
  std::memset(start, 0, kColumnPadding);
  std::memset(start + kColumnPadding + bytes, 0, kColumnPadding);
  return reinterpret_cast<Element*>(start + kColumnPadding);
}

template <class Bound>
OwnedColumn refined_as(const Column& column, size_t recordings, int64_t factor) {
  OwnedColumn owned;
  auto* bounds = add_array<Bound>(owned, 2 * size_t{column.offsets[recordings]});
  for (size_t row = 0; row < column.offsets[recordings]; ++row) {
    bounds[2 * row] = static_cast<Bound>(refine(column[row].start, factor));
    bounds[2 * row + 1] = static_cast<Bound>(refine(column[row].end, factor));
  }
  owned.column = {column.offsets, bounds, nullptr, sizeof(Bound) == sizeof(Cell)};
  return owned;
}

// Gives how many bounds it writes.
template <class Bound>
size_t join_events(std::span<const Bound> events, bool orderly, Bound* out) {
  if constexpr (sizeof(Bound) == sizeof(int32_t)) {
    if (orderly) return vectors::chosen_form().widen(events, {}, out);
  }
  size_t size = 0;
  Bound reach = -1;
  for (size_t i = 0; i < events.size(); i += 2) {
    out[size] = events[i];
    size += events[i] > reach ? 2 : 0;
    reach = std::max(reach, events[i + 1]);
    out[size - 1] = reach;
  }
  return size;
}

// Its summary is blank: a scanner then skips nothing, which costs less than to make one.
template <class Bound>
OwnedColumn stretches_of(const Column& events, const std::vector<bool>& orderly) {
  OwnedColumn owned;
  const size_t recordings = orderly.size();
  const auto* from = static_cast<const Bound*>(events.bounds);
  auto* offsets = add_array<uint32_t>(owned, recordings + 1);
  auto* bounds = add_array<Bound>(owned, 2 * size_t{events.offsets[recordings]});
  offsets[0] = 0;
  for (size_t r = 0; r < recordings; ++r) {
    const std::span<const Bound> own(from + 2 * size_t{events.offsets[r]},
                                     from + 2 * size_t{events.offsets[r + 1]});
    offsets[r + 1] =
        offsets[r] +
        static_cast<uint32_t>(join_events(own, orderly[r], bounds + 2 * size_t{offsets[r]}) / 2);
  }
  owned.column = {offsets, bounds, empty_column(events.wide).summary, events.wide};
  return owned;
}

OwnedColumn stretches_of(const Column& events, const std::vector<bool>& orderly) {
  return (events.wide ? stretches_of<int64_t> : stretches_of<int32_t>)(events, orderly);
}

template <class Bound>
void put_in_order(Bound* bounds, size_t first, size_t last,
                  std::vector<std::pair<uint32_t, uint32_t>>& overtaken) {
  const auto event = [&](size_t row) { return std::pair(bounds[2 * row], bounds[2 * row + 1]); };
  size_t sorted = first + 1;
  while (sorted < last && event(sorted - 1) <= event(sorted)) ++sorted;
  if (sorted >= last) return;
  std::vector<std::tuple<Bound, Bound, uint32_t>> events;
  events.reserve(last - first);
  for (size_t row = first; row < last; ++row)
    events.emplace_back(bounds[2 * row], bounds[2 * row + 1], row);
  std::ranges::sort(events);
  for (size_t row = first; row < last; ++row) {
    const auto [start, end, scored_row] = events[row - first];
    bounds[2 * row] = start;
    bounds[2 * row + 1] = end;
    if (scored_row != row) overtaken.emplace_back(row, scored_row);
  }
}

// An event moves alike under its label and under the spelling that also names it.
std::string label_behind(const Segment& segment, std::string_view name) {
  if (name == kRecordingLabel || is_standard_label(name)) return std::string(name);
  if (segment.find_label(name) && segment.resolve(name) == name) return std::string(name);
  if (name.starts_with('\0')) name.remove_prefix(1);
  const Vocabulary& standard = Vocabulary::standard();
  return standard.find_among_stages(name).value_or(
      standard.find_among_positions(name).value_or(std::string(name)));
}

}  // namespace

Jitterer::Jitterer(Segment scored, int64_t milliseconds)
    : scored_(std::move(scored)),
      milliseconds_(milliseconds),
      refinement_(kMillisecondsPerSecond /
                  std::gcd(kMillisecondsPerSecond, scored_.ticks_per_second())) {
  const Rational reach = Rational(scored_.last_cell() + 1) * refinement_;
  const Rational farthest = reach + Rational(2 * milliseconds, kMillisecondsPerSecond) *
                                        scored_.ticks_per_second() * refinement_;
  if (farthest >= kCellLimit) {
    throw InputError("these recordings' times are too finely divided to move by milliseconds");
  }
  wide_ = scored_.wide() || farthest >= INT32_MAX;
  for (const Cell end : scored_.ends()) ends_.push_back(refine(end, refinement_));
}

Segment Jitterer::copy(uint64_t seed, uint64_t replicate) const {
  Segment segment = scored_;
  segment.replicate_ = std::make_shared<const Replicate>(shared_from_this(), milliseconds_,
                                                         stir(stir(0, seed), replicate));
  return segment;
}

Segment Jitterer::still() const {
  Segment segment = scored_;
  segment.replicate_ = std::make_shared<const Replicate>(shared_from_this(), 0, 0);
  return segment;
}

Column Jitterer::refined(const Column& column, Source& owner) const {
  const auto refine_as = wide_ ? refined_as<int64_t> : refined_as<int32_t>;
  return owner.owned.emplace_back(refine_as(column, scored_.size(), refinement_)).column;
}

const Jitterer::Source& Jitterer::source(std::string_view label) const {
  const std::scoped_lock lock(mutex_);
  if (const auto known = sources_.find(label); known != sources_.end()) return known->second;
  const Column events = scored_.events(label);
  Source made{events, scored_.stretches(label)};
  if (refinement_ > 1 || wide_ != events.wide) {
    made.events = refined(events, made);
    made.stretches =
        made.owned.emplace_back(stretches_of(made.events, std::vector<bool>(scored_.size())))
            .column;
  }
  const std::string name = label_behind(scored_, label);
  const auto seconds = [ticks = static_cast<double>(scored_.ticks_per_second())](Cell bound) {
    return std::bit_cast<uint64_t>(static_cast<double>(bound >> 1) / ticks);
  };
  const uint64_t of_label = stir(0, name);
  for (size_t r = 0; r < scored_.size() && name != kRecordingLabel && !is_stage(name); ++r) {
    if (events.offsets[r] == events.offsets[r + 1]) continue;
    const uint64_t of_list = stir(of_label, scored_.subject(r));
    uint64_t repeats = 0;
    for (size_t row = events.offsets[r]; row < events.offsets[r + 1]; ++row) {
      const CellRange range = events[row];
      repeats = row > events.offsets[r] && range == events[row - 1] ? repeats + 1 : 0;
      const uint64_t kind = 4 * repeats + static_cast<uint64_t>(range.closed());
      const uint64_t identity =
          stir(stir(stir(of_list, seconds(range.start)), seconds(range.end)), kind);
      made.identities.push_back(static_cast<uint32_t>(identity));
      made.identities.push_back(static_cast<uint32_t>(identity >> 32));
    }
  }
  if (!made.identities.empty())
    made.identities.resize(made.identities.size() + vectors::kSpareBounds);
  return sources_.emplace(label, std::move(made)).first->second;
}

int64_t Replicate::ticks_per_second() const {
  return shared_->scored_.ticks_per_second() * shared_->refinement_;
}

Cell Replicate::last_cell() const {
  return refine(shared_->scored_.last_cell(), shared_->refinement_) | 1;
}

bool Replicate::move_list(const int32_t* from, const uint32_t* identities, size_t bounds,
                          Cell limit, int32_t* to) const {
  const vectors::Moves moves{stream_, milliseconds_, static_cast<int32_t>(step_),
                             static_cast<int32_t>(limit)};
  return vectors::chosen_form().move({from, bounds}, identities, moves, to);
}

// As the vector code, but it does not look whether they are still in order.
bool Replicate::move_list(const int64_t* from, const uint32_t* identities, size_t bounds,
                          Cell limit, int64_t* to) const {
  const auto moved = [&](size_t i) {
    return from[i] + step_ * vectors::random_steps(identities[i], stream_, milliseconds_);
  };
  for (size_t i = 0; i < bounds; i += 2) {
    const Cell start = std::max<Cell>(std::min(moved(i), limit - step_), 0);
    const Cell end = std::min(moved(i + 1), limit + (from[i + 1] & 1));
    to[i] = end > start ? start : start & ~Cell{1};
    to[i + 1] = end > start ? end : start | 1;
  }
  return false;
}

template <class Bound>
void Replicate::move_events(const Jitterer::Source& source, Moved& to) const {
  const auto* from = static_cast<const Bound*>(source.events.bounds);
  const uint32_t* offsets = source.events.offsets;
  const std::span<const Cell> limits = ends();
  auto* bounds = add_array<Bound>(to.events, 2 * size_t{offsets[limits.size()]});
  to.orderly.assign(limits.size(), true);
  for (size_t r = 0; r < limits.size(); ++r) {
    const size_t first = 2 * size_t{offsets[r]};
    const size_t size = 2 * size_t{offsets[r + 1]} - first;
    if (size == 0 ||
        move_list(from + first, &source.identities[first], size, limits[r], bounds + first))
      continue;
    to.orderly[r] = false;
    put_in_order(bounds, offsets[r], offsets[r + 1], to.overtaken);
  }
  to.events.column = {offsets, bounds, nullptr, wide()};
}

Replicate::Moved* Replicate::moved(std::string_view label) const {
  if (const auto known = labels_.find(label); known != labels_.end()) return &known->second;
  const Jitterer::Source& source = shared_->source(label);
  if (milliseconds_ == 0 || source.identities.empty()) return nullptr;
  Moved made;
  wide() ? move_events<int64_t>(source, made) : move_events<int32_t>(source, made);
  return &labels_.emplace(label, std::move(made)).first->second;
}

Column Replicate::events(std::string_view label) const {
  const std::scoped_lock lock(mutex_);
  const Moved* own = moved(label);
  return own != nullptr ? own->events.column : shared_->source(label).events;
}

Column Replicate::stretches(std::string_view label) const {
  const std::scoped_lock lock(mutex_);
  Moved* own = moved(label);
  if (own == nullptr) return shared_->source(label).stretches;
  if (own->stretches.arrays.empty())
    own->stretches = stretches_of(own->events.column, own->orderly);
  return own->stretches.column;
}

ValueColumn Replicate::attribute(std::string_view label, std::string_view name) const {
  const std::scoped_lock lock(mutex_);
  ValueColumn column = shared_->scored_.attribute(label, name);
  Moved* own = moved(label);
  if (own == nullptr || own->overtaken.empty() || column.code_bytes == 0) return column;
  const auto [entry, is_new] = own->codes.try_emplace(std::string(name));
  std::vector<std::byte>& codes = entry->second;
  if (is_new) {
    const size_t width = column.code_bytes;
    const auto* scored = static_cast<const std::byte*>(column.codes);
    codes.assign(scored, scored + width * own->events.column.offsets[ends().size()]);
    for (const auto& [row, scored_row] : own->overtaken)
      std::memcpy(&codes[row * width], scored + scored_row * width, width);
    codes.resize(codes.size() + kColumnPadding);
  }
  column.codes = codes.data();
  return column;
}

}  // namespace qel::store
