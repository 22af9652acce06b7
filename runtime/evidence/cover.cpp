#include "runtime/evidence/cover.h"

#include <algorithm>
#include <utility>

namespace qel::evidence {
namespace {

// The cell that holds a time, kept short of infinity.
Cell cell_of(const Rational& ticks) {
  constexpr int64_t kFarTick = kFarCell / 2 - 1;
  const bool whole = ticks.denominator() == 1;
  const Rational floor = whole ? ticks : ticks.floor();
  if (floor.is_big()) return ticks < 0 ? -1 : 2 * kFarTick;
  return 2 * std::clamp<int64_t>(floor.numerator(), -1, kFarTick) +
         (whole || floor == ticks ? 0 : 1);
}

}  // namespace

void Cover::add_form(std::span<const int64_t> coefficients, const Rational& scale) {
  axis_at(coefficients.size() - 1);
  forms_.push_back(
      {directions_.find({coefficients.begin(), coefficients.end()}), scale, Rational(1) / scale});
}

Cover::Axis& Cover::axis_at(size_t depth) {
  while (axes_.size() <= depth) {
    std::vector<int64_t> unit(axes_.size() + 1);
    unit.back() = 1;
    axes_.push_back({.unit = directions_.find(std::move(unit))});
  }
  return axes_[depth];
}

inline Rational Cover::dot(std::span<const int64_t> coefficients) const {
  Rational sum;
  for (size_t i = 0; i < coefficients.size(); ++i) {
    if (coefficients[i] == 0) continue;
    const Rational part = axes_[i].sample * coefficients[i];
    sum = i == 0 ? part : sum + part;
  }
  return sum;
}

size_t Cover::locate(size_t form, int64_t offset, std::span<const Cell> bounds) {
  const auto& [direction, scale, inverse] = forms_[form];
  const Cell cell = cell_of(scale * dot(directions_[direction]) + offset);
  const auto rank = static_cast<size_t>(std::ranges::upper_bound(bounds, cell) - bounds.begin());
  if (rank > 0) {
    const Cell start = bounds[rank - 1];
    stack_.push_back({opposite(direction), (start & 1) != 0, inverse * (offset - (start >> 1))});
  }
  if (rank < bounds.size() && bounds[rank] < kFarCell) {
    const Cell end = bounds[rank];
    stack_.push_back({direction, (end & 1) == 0, inverse * ((end >> 1) - offset)});
  }
  return rank;
}

bool Cover::is_negative(size_t form, int64_t offset, bool strict) {
  const Direction direction = forms_[form].direction;
  const Rational limit = forms_[form].inverse * -offset;
  const std::strong_ordering order = dot(directions_[direction]) <=> limit;
  const bool holds = strict ? std::is_lt(order) : std::is_lteq(order);
  stack_.push_back(holds ? Bound{direction, strict, limit}
                         : Bound{opposite(direction), !strict, -limit});
  return holds;
}

void Cover::drop(size_t from, size_t to) {
  stack_.erase(stack_.begin() + static_cast<ptrdiff_t>(from),
               stack_.begin() + static_cast<ptrdiff_t>(to));
}

inline void Cover::tighten(Bounds& bounds, Bound bound) {
  for (Bound& known : bounds) {
    if (known.direction != bound.direction) continue;
    const std::strong_ordering order = bound.limit <=> known.limit;
    if (std::is_lt(order) || (std::is_eq(order) && bound.strict)) known = std::move(bound);
    return;
  }
  bounds.push_back(std::move(bound));
}

// Where the bound crosses its last variable's axis, at the samples of the others.
inline Rational Cover::crossing(const Bound& bound) const {
  const std::span<const int64_t> coefficients = directions_[bound.direction];
  const int64_t last = coefficients.back();
  const Rational outer = dot(coefficients.first(coefficients.size() - 1));
  return last > 0 ? (bound.limit - outer) * Rational(1, last)
                  : (outer - bound.limit) * Rational(1, -last);
}

void Cover::take_region(size_t depth) {
  const size_t mark = axes_[depth].mark;
  budget_.spend(1 + (stack_.size() - mark) / 16);
  lowers_.clear();
  uppers_.clear();
  others_.clear();
  for (size_t i = mark; i < stack_.size(); ++i) {
    const std::span<const int64_t> coefficients = directions_[stack_[i].direction];
    Bounds& along = coefficients.back() > 0 ? uppers_ : lowers_;
    tighten(coefficients.size() <= depth ? others_ : along, std::move(stack_[i]));
  }
  stack_.resize(mark);
}

// Whether the region reaches back to the frontier. If not, the sample jumped over a thin region,
// and is moved halfway back.
bool Cover::touches_frontier(Axis& axis) {
  if (!axis.frontier_covered) return true;
  Rational low = axis.frontier;
  for (const Bound& lower : lowers_) low = std::max(low, crossing(lower));
  if (low == axis.frontier) return true;
  axis.sample = ((axis.frontier + low) * Rational(1, 2)).reduced();
  return false;
}

// Moves the frontier to the region's far side, and samples what comes next. False if the region has
// no end.
bool Cover::move_frontier(Axis& axis) {
  for (const Bound& upper : uppers_) {
    Rational high = crossing(upper);
    const std::strong_ordering order =
        &upper == uppers_.data() ? std::strong_ordering::less : high <=> axis.frontier;
    if (std::is_gt(order) || (std::is_eq(order) && !upper.strict)) continue;
    axis.frontier = std::move(high);
    axis.frontier_covered = !upper.strict;
  }
  // Dividing is slow, so a fraction is reduced only once it has grown.
  constexpr int64_t kShortDenominator = 64;
  if (axis.frontier.denominator() > kShortDenominator) axis.frontier = axis.frontier.reduced();
  axis.sample = axis.frontier_covered ? axis.frontier + 1 : axis.frontier;
  return !uppers_.empty();
}

// Sets each of the region's lower bounds against each of `uppers`. Within a region they must leave
// a point between them; in a chain of two regions they must leave none out.
void Cover::pair_up(const Bounds& uppers, bool chaining, Bounds& into) {
  budget_.spend(uppers.size() * lowers_.size() * (1 + into.size() / 16) / 16);
  for (const Bound& upper : uppers) {
    for (const Bound& lower : lowers_) {
      const Elimination& sum = directions_.eliminate(upper.direction, lower.direction);
      if (!sum.direction) continue;
      tighten(into, {*sum.direction,
                     chaining ? upper.strict && lower.strict : upper.strict || lower.strict,
                     (upper.limit * sum.upper_weight + lower.limit * sum.lower_weight) *
                         Rational(1, sum.divisor)});
    }
  }
}

void Cover::require_inhabited(const Axis& axis, Bounds& into) {
  tighten(lowers_, {opposite(axis.unit), false, 0});
  pair_up(uppers_, false, into);
}

void Cover::open_axis(size_t depth, bool universal) {
  Axis& axis = axis_at(depth);
  axis.sample = axis.frontier = 0;
  axis.frontier_covered = false;
  axis.mark = stack_.size();
  axis.universal = universal;
  axis.verdict = universal ? 1 : 0;
  axis.last_uppers.assign(1, {axis.unit, true, 0});
  axis.conditions.clear();
}

Verdict Cover::step_axis(size_t depth, Verdict verdict) {
  Axis& axis = axes_[depth];
  take_region(depth);
  if (verdict == (axis.universal ? 0 : 1)) {
    require_inhabited(axis, others_);
    stack_.insert(stack_.end(), others_.begin(), others_.end());
    return verdict;
  }
  if (!touches_frontier(axis)) return kContinue;
  for (Bound& other : others_) tighten(axis.conditions, std::move(other));
  pair_up(axis.last_uppers, true, axis.conditions);
  if (verdict > 1) {
    // This region adds to the verdict, which therefore stands only while the region does.
    axis.verdict = circuit_.join(axis.universal, axis.verdict, verdict);
    require_inhabited(axis, axis.conditions);
  }
  if (move_frontier(axis)) {
    std::swap(axis.last_uppers, uppers_);
    return kContinue;
  }
  stack_.insert(stack_.end(), axis.conditions.begin(), axis.conditions.end());
  return axis.verdict;
}

void Cover::open_time(Cell time) {
  Axis& axis = axis_at(0);
  stack_.clear();
  time_ = time;
  axis.frontier = time >> 1;
  axis.frontier_covered = (time & 1) != 0;
  axis.sample = axis.frontier_covered ? Rational(time, 2) : axis.frontier;
  axis.verdict = kContinue;
}

Cell Cover::step_time(Verdict verdict) {
  Axis& axis = axes_.front();
  take_region(0);
  if (!touches_frontier(axis)) return kContinue;
  if (axis.verdict != kContinue && axis.verdict != verdict) {
    const Rational change = axis.frontier.reduced();
    throw NeedsFinerTick{change.is_big() ? INT64_MAX : change.denominator()};
  }
  axis.verdict = verdict;
  if (!move_frontier(axis)) return 2 * kFarCell;
  const Cell cell = cell_of(axis.frontier);
  const Cell reached = axis.frontier_covered ? cell | 1 : cell;
  if (reached >= kCellLimit) throw Exhausted("the search reaches times too large for its tick");
  return reached > time_ ? reached : kContinue;
}

}  // namespace qel::evidence
