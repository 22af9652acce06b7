#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/base/cells.h"
#include "runtime/evidence/budget.h"
#include "runtime/evidence/circuit.h"
#include "runtime/evidence/directions.h"

namespace qel::evidence {

// A search's verdict changes between two ticks, so the scan must be redone with a finer one.
struct NeedsFinerTick {
  int64_t factor = 1;
};

// The arithmetic of covering (docs/internals/architecture.md). The scanner evaluates a formula at a
// sample; each atom pushes the bounds within which its verdict stands, and a quantifier moves its
// variable along its axis until such regions cover it. Variable 0 is the time. All values are in
// ticks.
class Cover {
 public:
  static constexpr int64_t kContinue = -1;

  Cover(Budget& budget, Circuit& circuit) : budget_(budget), circuit_(circuit) {}

  // Forms are numbered as they are added; each is scale * (coefficients . variables).
  void add_form(std::span<const int64_t> coefficients, const Rational& scale);

  // How many of the sorted bounds lie at or before the time form + offset.
  size_t locate(size_t form, int64_t offset, std::span<const Cell> bounds);
  // Whether form + offset is below 0, or, unless `strict`, is 0.
  bool is_negative(size_t form, int64_t offset, bool strict);
  size_t mark() const { return stack_.size(); }
  void drop(size_t from, size_t to);

  void open_axis(size_t depth, bool universal);
  // Takes the body's verdict at the sample; gives the quantifier's, or kContinue at a new sample.
  Verdict step_axis(size_t depth, Verdict verdict);
  const Rational& sample(size_t depth) const { return axes_[depth].sample; }

  void open_time(Cell time);
  // Gives the cell up to which the verdict stands, once that is past the one opened; or kContinue.
  Cell step_time(Verdict verdict);

 private:
  // direction . variables <= limit, or < if strict
  struct Bound {
    Direction direction = 0;
    bool strict = false;
    Rational limit;
  };
  using Bounds = std::vector<Bound>;

  struct Form {
    Direction direction = 0;
    Rational scale;
    Rational inverse;
  };

  struct Axis {
    Direction unit = 0;
    Rational sample;
    Rational frontier;  // all below it is covered
    bool frontier_covered = false;
    size_t mark = 0;
    bool universal = false;
    Verdict verdict = 0;
    Bounds last_uppers;
    Bounds conditions;  // on outer variables, under which the regions so far still chain
  };

  static void tighten(Bounds& bounds, Bound bound);
  Axis& axis_at(size_t depth);
  Rational dot(std::span<const int64_t> coefficients) const;
  Rational crossing(const Bound& bound) const;
  void take_region(size_t depth);
  bool touches_frontier(Axis& axis);
  bool move_frontier(Axis& axis);
  void pair_up(const Bounds& uppers, bool chaining, Bounds& into);
  void require_inhabited(const Axis& axis, Bounds& into);

  Budget& budget_;
  Circuit& circuit_;
  Directions directions_;
  std::vector<Form> forms_;
  std::vector<Axis> axes_;
  Bounds stack_;
  // The region that take_region() last took, by its bounds on the innermost variable.
  Bounds lowers_;
  Bounds uppers_;
  Bounds others_;
  Cell time_ = 0;
};

}  // namespace qel::evidence
