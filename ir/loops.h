#pragma once

#include <cstdint>

#include "ir/node.h"

// Facts about loops over events, and about what they read.
namespace qel::ir {

// The loop whose set an event belongs to.
uint32_t loop_of(const NodePtr& event);
// Whether the node has the same value for each event of that loop, and of the loops inside it.
inline bool is_invariant(const NodePtr& node, uint32_t loop) {
  return node->free_events >> loop == 0;
}
// Whether the operand is worked out for each of a loop's events.
inline bool is_in_turn(const Node& loop, size_t operand) {
  return is_loop(loop.op) && operand > 0 && (loop.op != Op::kAggregate || operand < 3);
}

// Whether the formula may have an interval with no end.
bool may_be_endless(const NodePtr& formula);

// How a scanner can hold a measure: as a whole number, as a time in cells, or only as a fraction.
enum class Scale : uint8_t { kWhole, kCells, kStack };
Scale scale_of(const NodePtr& measure);
// Whether it is a kSpan that may end between two ticks, and is not rounded.
bool is_fine_span(const NodePtr& node);
// Whether a span in it may end between two ticks, so that a recording needs a finer tick.
bool may_need_finer_tick(const NodePtr& root);

// The kinds of attribute whose absence can make a node unknown.
struct Missing {
  bool own = false;       // one that is read from an event of a `for`
  bool narrowed = false;  // one that a `where` tests
};
Missing missing_in(const NodePtr& node);

}  // namespace qel::ir
