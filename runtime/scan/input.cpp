#include "runtime/scan/input.h"

#include <algorithm>
#include <cstring>

#include "runtime/vocabulary/identity.h"

namespace qel::scan {
namespace {

// Scanners load whole vectors past the end of a column's arrays.
constexpr size_t kSlack = 32;
// The bits of a filter's verdict. Those of several conditions combine by `and`.
constexpr uint8_t kKept = 1;
constexpr uint8_t kKnown = 2;

template <class Element>
Element* room_for(std::vector<Element>& vector, size_t size) {
  if (vector.size() < size + kSlack) vector.resize(size + size / 4 + kSlack);
  return vector.data();
}

template <class Code>
void apply_filter(const void* codes, size_t first, const uint8_t* verdicts,
                  std::span<uint8_t> kept) {
  const Code* code = static_cast<const Code*>(codes) + first;
  for (uint8_t& verdict : kept) verdict &= verdicts[*code++];
}

// Joins the intervals from `begin` to `end` that touch or overlap; gives their new end.
template <class Bound>
size_t join_touching(Bound* bounds, size_t begin, size_t end) {
  size_t size = begin;
  Bound reach = -1;
  for (size_t i = begin; i < end; ++i) {
    const Bound start = bounds[2 * i];
    const Bound stop = bounds[2 * i + 1];
    bounds[2 * size] = start;
    size += start > reach ? 1 : 0;
    reach = std::max(reach, stop);
    bounds[2 * size - 1] = reach;
  }
  return size;
}

bool same_text(const char* a, const char* b) {
  return a == nullptr || b == nullptr ? a == b : std::strcmp(a, b) == 0;
}

}  // namespace

bool Input::is_twin_of(const Input& other) const {
  const abi::Input& a = *input_;
  const abi::Input& b = *other.input_;
  const auto same_condition = [&](const abi::Condition& x, const abi::Condition& y) {
    return same_text(x.name, y.name) && x.comparison == y.comparison && same_text(x.text, y.text) &&
           binding_->value_of(x.number) == binding_->value_of(y.number);
  };
  return a.conditions.size > 0 && a.source == b.source && same_text(a.label, b.label) &&
         std::ranges::equal(a.conditions, b.conditions, same_condition);
}

void Input::look_up(const Slice& slice) {
  const std::string_view label = slice.label(input_->label);
  if (segment_ == slice.segment && label_ == label) return;
  const bool events = input_->source == abi::Source::kEvents || input_->conditions.size > 0;
  stored_ = events ? slice.segment->events(label) : slice.segment->stretches(label);
  filters_.clear();
  const auto judge = [&](const Value* value, const abi::Condition& condition) -> uint8_t {
    const std::optional<bool> met = binding_->meets(value, condition);
    return (met ? kKnown : 0) | (met.value_or(input_->keeps_unknown != 0) ? kKept : 0);
  };
  for (const abi::Condition& condition : input_->conditions) {
    Filter& filter = filters_.emplace_back();
    filter.attribute = slice.segment->attribute(label, condition.name);
    filter.verdicts = {judge(nullptr, condition)};
    for (const Value& value : filter.attribute.values)
      filter.verdicts.push_back(judge(&value, condition));
  }
  segment_ = slice.segment;
  label_ = label;
}

void Input::judge_events(size_t first, size_t last) {
  kept_.assign(last - first, kKept | kKnown);
  for (const auto& [attribute, verdicts] : filters_) {
    switch (attribute.code_bytes) {
      case 0:
        for (uint8_t& verdict : kept_) verdict &= verdicts[attribute.code(0)];
        break;
      case 1: apply_filter<uint8_t>(attribute.codes, first, verdicts.data(), kept_); break;
      case 2: apply_filter<uint16_t>(attribute.codes, first, verdicts.data(), kept_); break;
      default: apply_filter<uint32_t>(attribute.codes, first, verdicts.data(), kept_);
    }
  }
  uint8_t all = kKnown;
  for (const uint8_t verdict : kept_) all &= verdict;
  met_unknown_ = all == 0;
}

template <class From, class To>
abi::Column Input::copy(const Slice& slice, const store::Column& column, std::vector<To>& bounds) {
  const uint32_t* stored_offsets = column.offsets;
  const size_t first = stored_offsets[0];
  const From* from = static_cast<const From*>(column.bounds) + 2 * first;
  const bool filtered = !filters_.empty();
  if (filtered) judge_events(first, stored_offsets[slice.count]);
  const uint8_t* kept = kept_.data();
  uint32_t* offsets = room_for(offsets_, slice.count);
  To* to = room_for(bounds, 2 * (stored_offsets[slice.count] - first));
  size_t size = 0;
  for (size_t recording = 0; recording < slice.count; ++recording) {
    const size_t begin = size;
    offsets[recording] = static_cast<uint32_t>(begin);
    const size_t last = stored_offsets[recording + 1] - first;
    for (size_t i = stored_offsets[recording] - first; i < last; ++i) {
      to[2 * size] = from[2 * i];
      to[2 * size + 1] = from[2 * i + 1];
      size += filtered ? kept[i] & kKept : 1;
    }
    if (filtered && input_->source == abi::Source::kUnion) size = join_touching(to, begin, size);
  }
  offsets[slice.count] = static_cast<uint32_t>(size);
  if (const int64_t factor = slice.refinement(); factor > 1) {
    for (size_t i = 0; i < 2 * size; ++i) to[i] = static_cast<To>(refine(to[i], factor));
  }
  return {offsets, to, nullptr};
}

// Each day's range, whole.
abi::Column Input::tell_time(const Slice& slice) {
  constexpr int64_t kLatestClock = 365 * kSecondsPerDay;  // each day is a stretch in memory
  const auto cells = [&](const Rational& time) {
    return 2 * (time * slice.ticks_per_second).reduced().numerator();
  };
  const Cell day = multiply_ticks(slice.ticks_per_second, 2 * kSecondsPerDay);
  const Cell from = cells(to_rational(input_->from));
  const Cell to = cells(to_rational(input_->to));
  const Cell length = to >= from ? to - from : to - from + day;
  const Cell observed = cells(std::min(binding_->observation(), Rational(kLatestClock)));
  const store::ValueColumn changes_at = slice.segment->covariate(kClockChangeAt);
  const store::ValueColumn changes_by = slice.segment->covariate(kClockChangeBy);
  offsets_.assign(1, 0);
  wide_.clear();
  for (size_t recording = slice.first; recording < slice.first + slice.count; ++recording) {
    const std::optional<StartTime> began = slice.segment->start_time(recording);
    // A window that opens in the night may look past its end, where the clock runs on.
    const Cell end =
        std::max(refine(slice.segment->ends()[recording], slice.refinement()), observed) + day;
    const size_t before = wide_.size();
    // The times in [first, last) at which a clock that read `origin` at 0 is in the range.
    const auto add_days = [&](Cell origin, Cell first, Cell last) {
      for (Cell start = from - origin - 2 * day; start <= end; start += day) {
        const Cell begin = std::max(start, first);
        const Cell stop = std::min(start + length, last);
        if (begin >= stop) continue;
        if (wide_.size() == before || wide_.back() < begin) wide_.insert(wide_.end(), {begin, 0});
        wide_.back() = stop;
      }
    };
    const auto* at = std::get_if<Rational>(changes_at[recording]);
    const auto* by = std::get_if<Rational>(changes_by[recording]);
    if (began && at != nullptr && by != nullptr && *at >= 0 && *at < kLatestClock &&
        *by > -kSecondsPerDay && *by < kSecondsPerDay) {
      const auto whole_cells = [&](const Rational& time) {
        return 2 * (time * slice.ticks_per_second).floor().reduced().numerator();
      };
      add_days(cells(began->time_of_day), 0, whole_cells(*at));
      add_days(cells(began->time_of_day) + whole_cells(*by), whole_cells(*at), kFarCell);
    } else if (began) {
      add_days(cells(began->time_of_day), 0, kFarCell);
    }
    offsets_.push_back(static_cast<uint32_t>(wide_.size() / 2));
  }
  return {room_for(offsets_, offsets_.size()), room_for(wide_, wide_.size()), nullptr};
}

abi::Column Input::bind(const Slice& slice, bool wide) {
  if (input_->source == abi::Source::kClock) return tell_time(slice);
  store::Column column;
  if (input_->source == abi::Source::kAnyOf) {
    if (!any_of_) any_of_.emplace(input_->label);
    column = any_of_->unite(slice);
  } else {
    look_up(slice);
    column = stored_;
    column.offsets += slice.first;
    if (column.summary != nullptr) column.summary += slice.first * store::kSummaryBuckets;
  }
  if (filters_.empty() && column.wide == wide && slice.refinement() == 1)
    return {column.offsets, column.bounds, column.summary};
  if (!wide) return copy<int32_t>(slice, column, narrow_);
  return column.wide ? copy<int64_t>(slice, column, wide_) : copy<int32_t>(slice, column, wide_);
}

}  // namespace qel::scan
