#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "ir/node.h"

namespace qel::ir {

// Decides most recordings from each stretch of an anchor and FCFC's copies for it, by comparisons
// that vector code makes for many stretches at once. The scanner then reads only the rest.
struct Sieve {
  // A start or an end: of the anchor's stretch, or of a label's first stretch that ends after the
  // anchor's starts (its copy, if it has one); or of the gap in a label that ends at the first
  // stretch which ends no sooner than the anchor's starts.
  struct Bound {
    enum Kind : uint8_t { kStart, kEnd, kGapStart, kGapEnd, kZero, kObservation };
    Kind kind = kZero;
    NodePtr label;

    friend bool operator==(const Bound& a, const Bound& b) {
      return a.kind == b.kind && (!a.label || same(a.label, b.label));
    }
  };
  // seconds + cells. The first is an even number of cells, so the last has the parity.
  struct Lag {
    Term seconds;
    int64_t cells = 0;

    friend bool operator==(const Lag&, const Lag&) = default;
  };
  // left - right < limit
  struct Comparison {
    Bound left;
    Bound right;
    Lag limit;
  };
  using Test = std::vector<Comparison>;  // all of them

  NodePtr anchor;
  // The formula holds if a stretch passes one of these, and all of their bounds are points.
  std::vector<Test> sufficient;
  // It holds only if a stretch of some anchor passes that anchor's, or is open on the left.
  Test necessary;
  // If `lead` is set, Routine::roots[root] is a window, and wherever its operand holds, a stretch
  // that passes that test holds from its first to its second later.
  size_t root = 0;
  std::optional<std::pair<Lag, Lag>> lead;
};

}  // namespace qel::ir
