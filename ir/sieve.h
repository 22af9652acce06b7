#pragma once

#include <optional>
#include <vector>

#include "ir/node.h"

namespace qel::ir {

// Decides most recordings from each stretch of an anchor and FCFC's copies for it, by comparisons
// that vector code makes for many stretches at once. The scanner then reads only the rest.
struct Sieve {
  // A start or an end: of the anchor's stretch, or of another label's copy.
  struct Bound {
    enum Kind : uint8_t { kZero, kObservation, kStart, kEnd };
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
  // If there is such a test, Routine::roots[root] is a window, and its operand holds no more than
  // `lead` seconds before a stretch that passes.
  size_t root = 0;
  std::optional<Term> lead;
};

}  // namespace qel::ir
