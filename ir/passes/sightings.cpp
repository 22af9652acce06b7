// Collects what a formula must see, and when. One stretch of the anchor, with its copies, then
// bounds the times at which the formula can hold. If no time is left, that stretch is ruled out.
#include "ir/passes/sightings.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

using Bound = Sieve::Bound;
using Lag = Sieve::Lag;

// Dropping a sighting only leaves more to the scanner.
constexpr size_t kMostSightings = 48;

Lag operator+(const Lag& a, const Lag& b) { return {a.seconds + b.seconds, a.cells + b.cells}; }

// Whatever the tick and the parameters.
bool is_at_most(const Lag& a, const Lag& b) {
  const Term more = b.seconds - a.seconds;
  return more.never_negative() && a.cells <= b.cells + (more.always_positive() ? 2 : 0);
}

// Wherever a formula holds, one of the labels holds, or none does if they are `absent`, in some
// cell from `earliest` to `latest` later; or in all of those cells.
struct Sighting {
  Need labels;
  bool absent = false;
  Lag earliest;
  Lag latest;
  bool throughout = false;
};
using Sightings = std::vector<Sighting>;

void extend(Sightings& sightings, const Sightings& more) {
  sightings.insert(sightings.end(), more.begin(), more.end());
  if (sightings.size() > kMostSightings) sightings.resize(kMostSightings);
}

// For an operand that holds in some cell between the two lags.
Sightings delayed(Sightings sightings, const Lag& least, const Lag& most) {
  if (!least.seconds.is_fixed() || !most.seconds.is_fixed()) return {};
  if (least != most) std::erase_if(sightings, [](const Sighting& one) { return one.throughout; });
  for (Sighting& one : sightings) {
    one.earliest = one.earliest + least;
    one.latest = one.latest + most;
  }
  return sightings;
}

// A negation also holds where it looks before time 0. All that is sure there is that no label holds
// then, or earlier.
Sightings seen_back_to(const Term& lag, Sightings sightings) {
  if (!lag.never_negative())
    std::erase_if(sightings,
                  [](const Sighting& one) { return !one.absent || !is_at_most(one.latest, {}); });
  return sightings;
}

// For an operand that holds in all of a window, and so in its first and its last cell.
Sightings held_through(const Sightings& sightings, const Range& window) {
  if (is_inhabited(window)->op != Op::kTrue || !window.low.is_fixed()) return {};
  const Lag first{window.low, window.low_closed ? 0 : 1};
  Sightings all = delayed(sightings, first, first);
  if (!window.high || !window.high->is_fixed()) return all;
  const Lag last{*window.high, window.high_closed ? 0 : -1};
  extend(all, delayed(sightings, last, last));
  for (const Sighting& one : sightings) {
    if (one.throughout || one.earliest == one.latest)
      extend(all, {{one.labels, one.absent, one.earliest + first, one.latest + last, true}});
  }
  return all;
}

// The labels, if the node is one or an `or` of them.
Need alternatives_of(const NodePtr& node) {
  const Need labels = node->op == Op::kOr ? node->operands : Need{node};
  return std::ranges::count(labels, Op::kLabel, &Node::op) == std::ssize(labels) ? labels : Need();
}

class Observer {
 public:
  explicit Observer(const Need& anchors) : anchors_(anchors) {}

  bool are_anchors(const Need& labels) const {
    return std::ranges::is_permutation(labels, anchors_, same);
  }

  Sightings observe(const NodePtr& node, bool negated) const {
    const Op op = node->op;
    if (op == Op::kNot) return observe(node->operand(), !negated);
    if (is_conjunction(node, negated)) {
      Sightings all;
      for (const NodePtr& operand : node->operands) extend(all, observe(operand, negated));
      return all;
    }
    if (Need labels = alternatives_of(node); !labels.empty()) return {{std::move(labels), negated}};
    if (op == Op::kShift) {
      const Sightings seen = observe(node->operand(), negated);
      return delayed(negated ? seen_back_to(node->term, seen) : seen, {node->term}, {node->term});
    }
    if (op == Op::kWithin && negated)
      return held_through(seen_back_to(node->range.low, observe(node->operand(), true)),
                          node->range);
    if (negated) return {};
    if (op == Op::kWithin && node->range.high)
      return delayed(observe(node->operand(), false), {node->range.low}, {*node->range.high});
    if (op == Op::kJustBefore || op == Op::kOffset) return observe_edge(*node, kBefore, kAfter);
    if (op == Op::kJustAfter || op == Op::kOnset) return observe_edge(*node, kAfter, kBefore);
    return {};
  }

 private:
  // A cell and the one beside it.
  using Side = std::pair<Lag, Lag>;
  inline static const Side kBefore{{{}, -1}, {}};
  inline static const Side kAfter{{}, {{}, 1}};

  Sightings observe_edge(const Node& node, const Side& inside, const Side& outside) const {
    const Need labels = alternatives_of(node.operand());
    // An anchor holds at its onset, unless it is open on the left; and then it passes any test.
    const bool is_at_start = node.op == Op::kOnset && are_anchors(labels);
    Sightings all =
        delayed(observe(node.operand(), false), inside.first, is_at_start ? Lag() : inside.second);
    if (node.op != Op::kOnset && node.op != Op::kOffset) return all;
    for (const NodePtr& label : labels)
      extend(all, {{{label}, true, outside.first, outside.second}});
    return all;
  }

  const Need& anchors_;
};

// The cells c at which the formula may hold, if the `lead` sees a given stretch of the anchor.
class PossibleCells {
 public:
  PossibleCells(const Sighting& lead, const NodePtr& anchor) : lead_(lead), anchor_(anchor) {
    starts_by(anchor, lead.latest);
    ends_after(anchor, lead.earliest);
  }

  void narrow_by_anchor(const Sighting& one) {
    if (one.labels.size() > 1 || !same(one.labels.front(), anchor_)) return;
    const bool is_before = is_at_most(one.latest, lead_.earliest);
    const bool is_after = is_at_most(lead_.latest, one.earliest);
    if (one.absent && is_before) {
      uppers_.push_back({{Bound::kStart, anchor_}, one.earliest});
      reaching_start_.push_back(one.earliest + Lag{{}, 1});
    } else if (one.absent && is_after) {
      lowers_.push_back({{Bound::kEnd, anchor_}, one.latest});
    } else if (!one.absent && one.throughout && is_at_most(one.earliest, lead_.earliest) &&
               is_at_most(lead_.latest, one.latest)) {
      starts_by(anchor_, one.earliest);
      ends_after(anchor_, one.latest);
    }
  }

  // A copy is the first stretch that ends after the anchor's starts.
  void narrow_by_copy(const Sighting& one) {
    const NodePtr& label = one.labels.front();
    if (one.labels.size() > 1 || label->seek != Seek::kCopy) return;
    if (!one.absent && is_at_most(lead_.latest, one.earliest)) starts_by(label, one.latest);
    const auto follows_earliest = [&](const Lag& lag) { return is_at_most(one.earliest, lag); };
    const bool spans_start = (one.throughout || one.earliest == one.latest) &&
                             is_at_most(lead_.latest, one.latest) &&
                             std::ranges::any_of(reaching_start_, follows_earliest);
    if (spans_start)
      uppers_.push_back({{one.absent ? Bound::kStart : Bound::kEnd, label}, one.latest});
  }

  // That there is such a cell.
  Sieve::Test test() const {
    Sieve::Test test;
    for (const Limit& lower : lowers_) {
      for (const Limit& upper : uppers_) {
        const Lag room = {lower.lag.seconds - upper.lag.seconds, lower.lag.cells - upper.lag.cells};
        if (!is_given(lower.bound, upper.bound, room)) add(test, lower.bound, upper.bound, room);
      }
    }
    return test;
  }

 private:
  // A lower one says that bound <= c + lag, and an upper one that c + lag < bound.
  struct Limit {
    Bound bound;
    Lag lag;
  };

  void starts_by(const NodePtr& label, const Lag& lag) {
    lowers_.push_back({{Bound::kStart, label}, lag});
  }
  void ends_after(const NodePtr& label, const Lag& lag) {
    uppers_.push_back({{Bound::kEnd, label}, lag});
  }

  // Whether left - right < room says nothing of the data.
  bool is_given(const Bound& left, const Bound& right, const Lag& room) const {
    const bool is_ordered = left.kind == Bound::kStart && right.kind == Bound::kEnd &&
                            (same(left.label, right.label) || same(left.label, anchor_));
    return left == right || (is_ordered && is_at_most({}, room));
  }

  static void add(Sieve::Test& test, const Bound& left, const Bound& right, const Lag& room) {
    for (Sieve::Comparison& known : test) {
      if (known.left != left || known.right != right) continue;
      if (is_at_most(known.limit, room)) return;
      if (!is_at_most(room, known.limit)) continue;
      known.limit = room;
      return;
    }
    test.push_back({left, right, room});
  }

  const Sighting& lead_;
  NodePtr anchor_;
  std::vector<Limit> lowers_;
  std::vector<Limit> uppers_;
  std::vector<Lag> reaching_start_;  // c + each of these is at most the anchor's start
};

}  // namespace

Sieve necessary_sieve(const NodePtr& formula, const Need& anchors, const NodePtr& anchor) {
  const Observer observer(anchors);
  const bool is_window = formula->op == Op::kWithin;
  const Sightings sightings = observer.observe(is_window ? formula->operand() : formula, false);
  const auto found = std::ranges::find_if(sightings, [&](const Sighting& one) {
    return !one.absent && !one.throughout && observer.are_anchors(one.labels);
  });
  Sieve sieve{anchor};
  if (found == sightings.end()) return sieve;
  const Sighting& lead = *found;
  PossibleCells cells(lead, anchor);
  for (const Sighting& one : sightings) cells.narrow_by_anchor(one);
  for (const Sighting& one : sightings) cells.narrow_by_copy(one);
  sieve.necessary = cells.test();
  if (is_window && !sieve.necessary.empty()) sieve.lead = {lead.earliest, lead.latest};
  return sieve;
}

}  // namespace qel::ir
