#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ir/term.h"

namespace qel::ir {

// Each comment gives the node's meaning at time s; F, G, H are its operands, in order.
// Nothing holds before time 0. A *loop* binds `variable`, its depth among the loops around it, to
// each event of the set F in turn.
enum class Op : uint8_t {
  // Formulas.
  kTrue,
  kFalse,
  kLabel,     // the label `name` holds
  kWildcard,  // the label that `*` stands for holds
  kRecorded,  // `recording` holds, as context that no witness lists
  kClock,     // the time of day is in [range.low, range.high), which may pass midnight
  kNot,
  kAnd,
  kOr,
  kShift,     // F holds at s + term
  kWithin,    // F holds at s + x, for some x in range
  kExists,    // F holds for some value of `variable`: one of `values`, or else one in range
  kCompare,   // term < 0, or term <= 0
  kOnset,     // s is the left end of a maximal interval of F
  kOffset,    // s is the right end of one
  kHolds,     // s is in an event of the set F
  kTest,      // the measures F and G stand in `comparison`
  kTextTest,  // the covariate `name` stands in `comparison` to `text`
  kAlike,     // F and G, each a kAttribute, kCovariate or kText, are equal or unequal
  kSpan,      // s is at or after the measure F, and before the measure G
  kOnEvent,   // s is in the event F
  kJudged,    // F holds at the start of the event G or, with no G, at the observation point
  kHasName,   // the database has a label or covariate `name`
  // Formulas that only passes make.
  kJustBefore,  // F holds on (s - e, s), for some e > 0
  kJustAfter,   // F holds on (s, s + e), for some e > 0
  kUntil,       // for some x in range: F on all of [s, s + x), G at s + x, each H somewhere between
  kSearch,      // F, which still has quantifiers, decided by covering
  kLiteral,     // the pieces of Plan::literals[variable] that a witness may use
  kShared,      // F, computed once a recording for all the nodes with this `variable`
  kAmong,       // as kHolds, of a gathered set (passes/gather_sets.h)
  kHoisted,     // F, listed before the loop that asks it
  // Event sets.
  kEvents,   // the events of F, a kLabel or kWildcard, that meet all `conditions`
  kRuns,     // the maximal intervals of F, whose label is `name`, if that is not empty
  kNarrow,   // the events of the set F that stand in `relation` to G
  kLasting,  // the events of the set F whose length stands in `comparison` to term
  kWhere,    // the events of the set F that meet all `conditions`
  kStarts,   // the events of the set F, each shrunk to the point at which it starts
  kMerge,    // the events of all the operands
  kSelect,   // a loop: the events for which G holds
  kGroup,    // a loop: the parts of F, when it is cut before each event for which G does not hold
  kStartingIn,  // the events of the set F that start in [G, H); only passes make it
  // Events.
  kEach,      // that of the loop `variable`
  kPrevious,  // the one before F in its loop's set
  kNext,
  // Where a formula surely holds (F) and where it may (G); only passes make it.
  kReadings,
  // Measures: one value a recording.
  kValue,      // term
  kCovariate,  // the covariate `name`
  kCount,      // the number of events in the set F
  kDuration,   // the seconds of F within `recording`
  kFirst,      // the left end of F's first interval
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kLast,       // the right end of F's last interval within `recording`
  kAttribute,  // the `aspect` of the event F
  kText,       // `text`
  kIf,         // G if the timeless formula F holds, and else H
  kAbs,
  kLeast,
  kGreatest,
  kAggregate,  // a loop: the `aggregate` of H over the events for which G holds; a quantile's p
               // is a fourth operand
  kInSession,  // F, in this person's recording of the session `text`; in a plan, F is the
               // kSession routine `variable`
  // Measures that only passes make.
  kBetween,  // at least the measure F and at most G
  kTally,    // as kCount, of a gathered set
  kPortion,  // the first time, last time or duration (its `aspect`) of F in [G, H)
  kTime,     // term, which is a whole number of ticks
  kRows,     // a loop: a row of the other operands for each event for which G holds
};

// What a node stands for.
enum class Sort : uint8_t { kFormula, kSet, kEvent, kReadings, kMeasure };

constexpr Sort sort_of(Op op) {
  if (op < Op::kEvents) return Sort::kFormula;
  if (op < Op::kEach) return Sort::kSet;
  if (op < Op::kReadings) return Sort::kEvent;
  return op == Op::kReadings ? Sort::kReadings : Sort::kMeasure;
}

constexpr bool is_loop(Op op) {
  return op == Op::kSelect || op == Op::kGroup || op == Op::kAggregate || op == Op::kRows;
}

// kStored is the attribute `name`; a kGroup's events have only `size`.
enum class Aspect : uint8_t { kStored, kLabel, kStart, kEnd, kLength, kIndex };
// What a kSpan may do with an end between two ticks, where that changes no verdict. With kNone the
// recording is scanned again, at a finer tick.
enum class Rounding : uint8_t { kNone, kOutward, kInward };
enum class Aggregate : uint8_t { kCount, kSum, kMean, kMin, kMax, kQuantile, kDeviation };

enum class Comparison : uint8_t { kLess, kAtMost, kEqual, kUnequal, kAtLeast, kGreater };
enum class Relation : uint8_t { kOverlapping, kInside, kStarting, kEnding };
// What stands for an unknown verdict; as lowered, it is still open.
enum class Unknown : uint8_t { kOpen, kFalse, kTrue };

// How a scanner finds the stretch of a label at a given time.
enum class Seek : uint8_t {
  kSummary,  // jump by the store's summary, then compare a vector of ends at once
  kShort,    // walk: the label has few stretches
  kFcfc,     // jump from the anchor's current stretch
  kCopy,     // read the copy of the stretch that FCFC's table holds, and search only if it is past
  k2dfc,     // jump by fractional cascading
};

// `where attribute >= number`, or `where attribute == "text"`.
struct Condition {
  std::string attribute;
  Comparison comparison = Comparison::kEqual;
  Term number;  // may mention parameters only
  std::optional<std::string> text;
  friend bool operator==(const Condition&, const Condition&) = default;
};

struct Node;
using NodePtr = std::shared_ptr<const Node>;

// Nodes are immutable and shared; ir/build.h makes them.
struct Node {
  Op op = Op::kTrue;
  std::vector<NodePtr> operands;
  // Of a label or covariate; for kOnset, kOffset and kHolds, what a witness calls it.
  std::string name;
  std::string text;
  Term term;
  Range range;
  std::vector<Term> values;
  std::vector<Condition> conditions;
  uint32_t variable = 0;
  Comparison comparison = Comparison::kLess;
  Relation relation = Relation::kOverlapping;
  Aspect aspect = Aspect::kStored;
  Aggregate aggregate = Aggregate::kCount;
  Rounding rounding = Rounding::kNone;
  // For kAttribute, kWhere and kEvents, kFalse may also say that no value is ever missing.
  Unknown unknown = Unknown::kOpen;
  Seek seek = Seek::kSummary;
  double stretches = 0;  // of a label, in an average recording
  bool merged = false;   // whether it reads its operands as whole lists rather than by seeks

  // Derived by make().
  std::vector<uint32_t> free_variables;  // sorted
  uint32_t free_events = 0;              // a bit for each loop around it on whose event it depends
  size_t size = 1;                       // as a tree, with shared nodes counted each time
  bool quantified = false;               // has a kExists outside any kSearch
  bool witnessed = false;                // has a kLiteral
  // Has a wildcard or a clock, which shape the answer even where they cannot change a verdict.
  bool shapes_answer = false;

  const NodePtr& operand(size_t index = 0) const { return operands[index]; }
  bool is_closed() const { return free_variables.empty(); }
  bool uses(uint32_t candidate) const;
};

bool same(const NodePtr& a, const NodePtr& b);

}  // namespace qel::ir
