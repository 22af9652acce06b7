#include "ir/explain_loops.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <vector>

#include "ir/loop_bounds.h"
#include "ir/loops.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// Whether a formula or a set lies in spans, or in events, that move with a loop's event.
bool is_confined(const NodePtr& node) {
  using enum Op;
  const Op op = node->op;
  if (node->free_events == 0) return false;
  if (op == kSpan || op == kOnEvent || op == kStartingIn) return true;
  if (op == kAnd || op == kNarrow) return std::ranges::any_of(node->operands, is_confined);
  if (op == kOr || op == kMerge || op == kReadings)
    return std::ranges::all_of(node->operands, is_confined);
  const bool stays_near = op == kShift || (op == kWithin && node->range.high) || op == kOnset ||
                          op == kOffset || op == kJustBefore || op == kJustAfter || op == kAmong ||
                          op == kHoisted || sort_of(op) == Sort::kSet;
  return stays_near && is_confined(node->operand());
}

bool seeks_its_events(const Node& loop) {
  const LoopBounds bounds = bounds_of(loop);
  const auto bounded = [&](bool below) {
    const bool stops =
        bounds.measure && (bounds.measure->rising == (loop.aggregate == Aggregate::kMax)) == below;
    return stops || std::ranges::any_of(bounds.tests, [&](const Bound& bound) {
             return bound.trend.rising == below;
           });
  };
  return is_confined(loop.operand()) || (bounds.starting && is_confined(bounds.starting)) ||
         (bounded(true) && bounded(false));
}

// Finds the largest k for which the work grows as the night's length to the power k.
class GrowthFinder {
 public:
  // `turns` has that k for the number of turns of each loop around the node, outermost first.
  void visit(const NodePtr& node, std::vector<int>& turns) {
    const auto needed = static_cast<size_t>(std::bit_width(node->free_events));
    const int times = needed == 0 ? 0 : turns[needed - 1];
    const int power = times + (reads_the_night(node) ? 1 : 0);
    highest = std::max(highest, power);
    has_loop |= is_loop(node->op);
    for (size_t i = 0; i < node->operands.size(); ++i) {
      if (!is_in_turn(*node, i)) {
        visit(node->operand(i), turns);
        continue;
      }
      std::vector<int> inner = turns;
      inner.resize(node->variable + 1);
      inner.back() = power;
      visit(node->operand(i), inner);
    }
  }

  int highest = 0;
  bool has_loop = false;

 private:
  static bool reads_the_night(const NodePtr& node) {
    using enum Op;
    const Op op = node->op;
    if (is_loop(op)) return !seeks_its_events(*node);
    if (op == kSearch) return true;
    if (op == kPortion)
      return node->operand()->free_events == node->free_events && !is_confined(node->operand());
    if (op == kDuration || op == kLast || op == kOnset || op == kOffset || op == kAmong ||
        op == kHoisted) {
      return !is_confined(node->operand());
    }
    return sort_of(op) == Sort::kSet && !is_confined(node);
  }
};

}  // namespace

std::string explain_loops(const Routine& routine) {
  GrowthFinder finder;
  std::vector<int> turns;
  for (const NodePtr& root : routine.roots) finder.visit(root, turns);
  if (!finder.has_loop) return "";
  if (finder.highest <= 1) {
    return "Loops over events. What does not depend on an event is worked out once, and each turn "
           "seeks "
           "to its event: for n events the time grows as n log n, and with what lies in the turns' "
           "spans and bounds.\n";
  }
  return fmt::format(
      "Loops over events, and reads the whole night again for each: for n events the time grows as "
      "n^{}.\n"
      "  Confine what is inside a `for` to a span, or bound an inner `for` on both sides, as in "
      "`if e.end <= w.start < e.end + 60s`.\n",
      finder.highest);
}

}  // namespace qel::ir
