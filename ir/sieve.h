#pragma once

#include <optional>
#include <vector>

#include "ir/node.h"

namespace qel::ir {

// Decides most recordings from each stretch of an anchor and FCFC's copies for it, by comparisons
// that vector code makes for many stretches at once. The scanner then reads only the rest.
struct Sieve {
  // A start or an end: of the anchor's stretch, or of another label's copy; or of the gap in a
  // label that ends at the first stretch which ends no sooner than the anchor's starts.
  struct Bound {
    enum Kind : uint8_t { kStart, kEnd, kGapStart, kGapEnd, kZero, kObservation };
    Kind kind = kZero;
    NodePtr label;
  };
  // left < right + seconds + cells
  struct Comparison {
    Bound left;
    Bound right;
    Term seconds;
    int64_t cells = 0;
  };
  using Test = std::vector<Comparison>;  // all of them

  NodePtr anchor;
  // The formula holds if a stretch passes one of these, and all of their bounds are points.
  std::vector<Test> sufficient;
  // It holds only if a stretch of some anchor passes that anchor's.
  Test necessary;
  // If `lead` is set, Routine::roots[root] is a window, and wherever its operand holds, a stretch
  // that passes that test holds so much later.
  size_t root = 0;
  std::optional<Range> lead;
};

}  // namespace qel::ir
