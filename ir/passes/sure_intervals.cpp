// Works a formula out on paper, from what one stretch of the anchor shows: that stretch, the cell
// on either side of it, each target from the anchor's start to the end of its copy, and the gap in
// any label just before it.
#include "ir/passes/sure_intervals.h"

#include <algorithm>

#include "ir/build.h"

namespace qel::ir {
namespace {

using Bound = Sieve::Bound;

// Dropping an interval only leaves more to the scanner.
constexpr size_t kMostIntervals = 6;
constexpr size_t kMostLimits = 32;

// bound + seconds + cells. The first two are even numbers of cells, so the last has the parity.
struct Limit {
  Bound bound;
  Term seconds;
  int64_t cells = 0;
};

// If all that is `given` holds, so does a formula from the latest start to the earliest end.
struct SureInterval {
  std::vector<Limit> starts = {Limit()};
  std::vector<Limit> ends;
  std::vector<std::pair<Limit, Limit>> given;  // the first is less

  void require_inhabited() {
    for (const Limit& start : starts) {
      for (const Limit& end : ends) given.emplace_back(start, end);
    }
  }
  // Nothing holds before time 0.
  void clip() { starts.emplace_back(); }
};
using SureIntervals = std::vector<SureInterval>;

enum class Round : uint8_t { kNot, kToPoint, kPastPoint };

void move_back(std::vector<Limit>& limits, Round round, const Term& seconds = {}) {
  for (Limit& limit : limits) {
    if (round == Round::kToPoint) limit.cells &= ~int64_t{1};
    if (round == Round::kPastPoint) limit.cells |= 1;
    limit.seconds = limit.seconds - seconds;
  }
}

template <class Item>
void extend(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

class Prover {
 public:
  // A `lasting` prover wants long intervals, even if they take longer to find.
  Prover(const Need& anchors, NodePtr anchor, bool lasting = false)
      : anchors_(anchors), anchor_(std::move(anchor)), lasting_(lasting) {}

  SureIntervals prove(const NodePtr& node, bool negated) const {
    SureIntervals found = prove_any(node, negated);
    std::erase_if(found, [](const SureInterval& one) {
      return one.starts.size() + one.ends.size() > kMostLimits;
    });
    if (found.size() > kMostIntervals) found.resize(kMostIntervals);
    return found;
  }

  // A window that reaches to `end` sees at least as far as the anchor's stretch does.
  SureIntervals prove_observed(const NodePtr& formula) const {
    const bool to_end =
        formula->op == Op::kWithin && formula->range == Range::window(Term(Symbol::end()));
    SureIntervals found = prove(to_end ? formula->operand() : formula, false);
    for (SureInterval& one : found) {
      one.starts.push_back({{Bound::kObservation}});
      one.ends.push_back(to_end ? Limit{{Bound::kEnd, anchor_}}
                                : Limit{{Bound::kObservation}, {}, 1});
      one.require_inhabited();
    }
    return found;
  }

 private:
  SureIntervals prove_any(const NodePtr& node, bool negated) const {
    const Op op = node->op;
    if (op == Op::kLabel || op == Op::kRecorded) return of_label(node, negated);
    if (op == Op::kNot) return prove(node->operand(), !negated);
    if (is_conjunction(node, negated)) return of_all(*node, negated);
    if (is_disjunction(node, negated)) return of_any(*node, negated);
    if (op == Op::kShift) return of_shift(*node, negated);
    if (op == Op::kWithin) return negated ? of_erosion(*node) : of_window(*node);
    if (negated) return {};
    if (op == Op::kJustBefore || op == Op::kJustAfter) return of_limit(*node);
    if (op == Op::kOnset || op == Op::kOffset) return of_edge(*node);
    return op == Op::kUntil ? of_until(*node) : SureIntervals();
  }

  SureIntervals of_label(const NodePtr& label, bool negated) const {
    const Bound start{Bound::kStart, label};
    const Bound end{Bound::kEnd, label};
    const bool is_anchor = same(label, anchor_);
    const bool is_copied = !is_anchor && label->seek == Seek::kCopy;
    if (negated && !is_copied && (lasting_ || !is_anchor))
      return {
          {{{{Bound::kGapStart, label}}}, {{is_anchor ? start : Bound{Bound::kGapEnd, label}}}}};
    // A short list is searched for the stretch that a copy would show. Another anchor has its own
    // sieve.
    const bool is_searched =
        label->seek == Seek::kShort && std::ranges::count(anchors_, label->name, &Node::name) == 0;
    if (!is_anchor && !is_copied && !is_searched) return {};
    if (!negated) return {{{{start}}, {{end}}}};
    if (!is_anchor) return {{{{{Bound::kStart, anchor_}}}, {{start}}}};
    return {{{{start, {}, -1}, {}}, {{start}}}, {{{end}}, {{end, {}, 1}}}};
  }

  SureIntervals of_all(const Node& node, bool negated) const {
    SureIntervals met = prove(node.operand(), negated);
    for (size_t i = 1; i < node.operands.size(); ++i) {
      const SureIntervals others = prove(node.operand(i), negated);
      for (const SureInterval& one : std::exchange(met, {})) {
        for (const SureInterval& other : others) {
          if (met.size() == kMostIntervals) break;
          SureInterval& both = met.emplace_back(one);
          extend(both.starts, other.starts);
          extend(both.ends, other.ends);
          extend(both.given, other.given);
        }
      }
    }
    return met;
  }

  SureIntervals of_any(const Node& node, bool negated) const {
    SureIntervals all;
    for (const NodePtr& operand : node.operands) extend(all, prove(operand, negated));
    return all;
  }

  SureIntervals of_shift(const Node& node, bool negated) const {
    if (!node.term.is_fixed()) return {};
    SureIntervals found = prove(node.operand(), negated);
    for (SureInterval& one : found) {
      move_back(one.starts, Round::kNot, node.term);
      move_back(one.ends, Round::kNot, node.term);
      one.clip();
    }
    return found;
  }

  // The operand's intervals, for a window that is not empty. The arithmetic that follows is that of
  // codegen/window.h.
  SureIntervals seen_by(const Node& window, bool negated) const {
    const Range& range = window.range;
    if (!range.low.is_fixed() || !range.high.value_or(Term()).is_fixed()) return {};
    SureIntervals found = prove(window.operand(), negated);
    for (SureInterval& one : found) {
      one.require_inhabited();
      if (!range.high) continue;
      one.given.push_back(
          {{{}, range.low}, {{}, *range.high, range.low_closed && range.high_closed ? 1 : 0}});
    }
    return found;
  }

  SureIntervals of_window(const Node& node) const {
    const Range& range = node.range;
    SureIntervals found = seen_by(node, false);
    for (SureInterval& one : found) {
      if (!range.high) one.starts.clear();
      move_back(one.starts, range.high_closed ? Round::kNot : Round::kPastPoint,
                range.high.value_or(Term()));
      move_back(one.ends, range.low_closed ? Round::kNot : Round::kToPoint, range.low);
      one.clip();
    }
    return found;
  }

  SureIntervals of_erosion(const Node& node) const {
    const Range& range = node.range;
    if (!range.high) return {};
    SureIntervals found = Prover(anchors_, anchor_, true).seen_by(node, true);
    for (SureInterval& one : found) {
      move_back(one.starts, range.low_closed ? Round::kNot : Round::kToPoint, range.low);
      move_back(one.ends, range.high_closed ? Round::kNot : Round::kPastPoint, *range.high);
      one.clip();
    }
    return found;
  }

  SureIntervals of_limit(const Node& node) const {
    const Round round = node.op == Op::kJustBefore ? Round::kPastPoint : Round::kToPoint;
    SureIntervals found = prove(node.operand(), false);
    for (SureInterval& one : found) {
      move_back(one.starts, round);
      move_back(one.ends, round);
    }
    return found;
  }

  // Only a label's interval is known to be maximal.
  SureIntervals of_edge(const Node& node) const {
    if (node.operand()->op != Op::kLabel) return {};
    SureIntervals found = of_label(node.operand(), false);
    for (SureInterval& one : found) {
      one.require_inhabited();
      const Bound edge = (node.op == Op::kOnset ? one.starts : one.ends).front().bound;
      one.starts = {{edge}};
      one.ends = {{edge, {}, 1}};
    }
    return found;
  }

  // The tail must hold in the run or at the point that ends it, and later than the time asked.
  SureIntervals of_until(const Node& node) const {
    if (node.operands.size() != 2 || !node.range.low.is_zero() || node.range.high) return {};
    SureIntervals found;
    const SureIntervals tails = prove(node.operand(1), false);
    for (SureInterval run : prove(node.operand(0), false)) {
      move_back(run.ends, Round::kPastPoint);
      for (SureInterval tail : tails) {
        extend(tail.ends, run.ends);
        extend(tail.given, run.given);
        tail.require_inhabited();
        tail.starts = run.starts;
        for (Limit& end : tail.ends) --end.cells;
        found.push_back(std::move(tail));
      }
    }
    return found;
  }

  const Need& anchors_;
  NodePtr anchor_;
  bool lasting_;
};

// Nothing if it cannot be passed.
std::optional<Sieve::Test> test_of(const SureInterval& interval, const NodePtr& anchor) {
  const auto is_anchors = [&](const Bound& bound, Bound::Kind kind) {
    return bound == Bound{kind, anchor};
  };
  Sieve::Test test;
  for (const auto& [less, more] : interval.given) {
    const Sieve::Comparison one{
        less.bound, more.bound, {more.seconds - less.seconds, more.cells - less.cells}};
    // How many cells the right bound is at least past the left one.
    std::optional<int64_t> lead;
    if (one.left == one.right || one.left.kind == Bound::kZero) lead = 0;
    if (is_anchors(one.left, Bound::kStart) && is_anchors(one.right, Bound::kEnd)) lead = 2;
    if (lead && one.limit.seconds.never_negative() &&
        *lead + (one.limit.seconds.always_positive() ? 2 : 0) + one.limit.cells > 0)
      continue;
    const bool is_reversed =
        is_anchors(one.left, Bound::kEnd) && is_anchors(one.right, Bound::kStart);
    if ((is_reversed || one.left == one.right) && one.limit.seconds.is_zero() &&
        one.limit.cells <= (is_reversed ? 2 : 0))
      return std::nullopt;
    const auto repeats = [&](const Sieve::Comparison& other) {
      return other.left == one.left && other.right == one.right &&
             other.limit.seconds == one.limit.seconds;
    };
    if (const auto known = std::ranges::find_if(test, repeats); known != test.end()) {
      known->limit.cells = std::min(known->limit.cells, one.limit.cells);
    } else {
      test.push_back(one);
    }
  }
  return test;
}

}  // namespace

std::vector<Sieve::Test> sufficient_tests(const NodePtr& formula, const Need& anchors,
                                          const NodePtr& anchor) {
  constexpr size_t kLargestFormula = 64;
  std::vector<Sieve::Test> tests;
  if (formula->size > kLargestFormula) return tests;
  for (const SureInterval& interval : Prover(anchors, anchor).prove_observed(formula)) {
    if (std::optional<Sieve::Test> test = test_of(interval, anchor))
      tests.push_back(*std::move(test));
  }
  return tests;
}

}  // namespace qel::ir
