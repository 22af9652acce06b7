#include "runtime/store/timebase.h"

#include <algorithm>
#include <numeric>

namespace qel::store {
namespace {

constexpr int64_t kTickLimit = kCellLimit / 2 - 1;

std::optional<int64_t> tick_product(int64_t a, int64_t b) {
  int64_t product = 0;
  if (__builtin_mul_overflow(a, b, &product) || product >= kTickLimit) return std::nullopt;
  return product;
}

}  // namespace

std::optional<Timebase> Timebase::refined(int64_t denominator) const {
  const int64_t factor = denominator / std::gcd(denominator, ticks_per_second_);
  const std::optional<int64_t> ticks = tick_product(ticks_per_second_, factor);
  const std::optional<int64_t> last = tick_product(last_tick_, factor);
  if (!ticks || !last) return std::nullopt;
  Timebase finer;
  finer.ticks_per_second_ = *ticks;
  finer.last_tick_ = *last;
  return finer;
}

bool Timebase::admit(const Rational& time) {
  if (time.is_big()) return false;
  int64_t numerator = time.numerator();
  int64_t denominator = time.denominator();
  // Most times of a recording have its tick already, and division is slow.
  if (denominator == ticks_per_second_ && numerator < kTickLimit) {
    last_tick_ = std::max(last_tick_, numerator);
    return true;
  }
  if (ticks_per_second_ % denominator != 0) {
    // What the tick lacks of an unreduced denominator most often cancels.
    const int64_t lacking = denominator / std::gcd(denominator, ticks_per_second_);
    const int64_t shared = numerator % lacking == 0 ? lacking : std::gcd(numerator, denominator);
    numerator /= shared;
    denominator /= shared;
    const std::optional<Timebase> finer = refined(denominator);
    if (!finer) return false;
    *this = *finer;
  }
  const std::optional<int64_t> tick = tick_product(numerator, ticks_per_second_ / denominator);
  if (tick) last_tick_ = std::max(last_tick_, *tick);
  return tick.has_value();
}

std::optional<Timebase> Timebase::of(const Recording& recording) {
  Timebase base;
  if (recording.stated_length && !base.admit(*recording.stated_length)) return std::nullopt;
  for (const Event& event : recording.events) {
    if (!base.admit(event.start) || !base.admit(event.end)) return std::nullopt;
  }
  const Rational end(base.last_tick_, base.ticks_per_second_);
  for (const Gap& stated : recording.gaps) {
    const Gap gap = clipped(stated, end);
    if (!base.admit(gap.start) || !base.admit(gap.end)) return std::nullopt;
  }
  return base;
}

std::optional<Timebase> Timebase::joined(const Timebase& other) const {
  std::optional<Timebase> mine = refined(other.ticks_per_second_);
  const std::optional<Timebase> theirs = other.refined(ticks_per_second_);
  if (!mine || !theirs) return std::nullopt;
  mine->last_tick_ = std::max(mine->last_tick_, theirs->last_tick_);
  return mine;
}

Timebase Timebase::decimal() const {
  for (const int64_t denominator : {1000, 100, 10}) {
    const std::optional<Timebase> finer = refined(denominator);
    if (finer && !finer->wide()) return *finer;
  }
  return *this;
}

Cell Timebase::cell(const Rational& time) const {
  const int64_t denominator = time.denominator();
  if (denominator == ticks_per_second_) return 2 * time.numerator();
  if (ticks_per_second_ % denominator == 0) {
    return 2 * time.numerator() * (ticks_per_second_ / denominator);
  }
  __extension__ using Product = __int128;
  return 2 * static_cast<Cell>(Product{time.numerator()} * ticks_per_second_ / denominator);
}

CellRange Timebase::cells(const Event& event) const {
  const Cell start = cell(event.start);
  const Cell end = cell(event.end);
  if (start == end) return {start, end + 1};
  const auto closed = static_cast<Cell>(event.closed);
  return {start + (~closed & 1), end + (closed >> 1)};
}

Gap clipped(const Gap& gap, const Rational& end) {
  return {std::clamp(gap.start, Rational(), end), std::clamp(gap.end, Rational(), end)};
}

}  // namespace qel::store
