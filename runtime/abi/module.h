#pragma once

#include <cstdint>

// The contract between a compiled scanner and the runtime, under the JIT and in a shared object.
//
// Released modules must keep working: under one version, a field or an enumerator may be added at
// the end of Batch, Primitives or an enum, and nothing else may change. Every field is eight bytes
// wide, so the layout is that of the C structs on any 64-bit target.
namespace qel::abi {

inline constexpr int64_t kVersion = 2;
// The Module that a shared object exports.
inline constexpr const char* kModuleSymbol = "qel_module";

// Times are cells (runtime/base/cells.h). One from kFar on is infinite, and is stored as kInfinite.
inline constexpr int64_t kFar = int64_t{1} << 60;
inline constexpr int64_t kInfinite = int64_t{1} << 61;
inline constexpr int64_t kSummaryBuckets = 16;

template <class Element>
struct Array {
  const Element* data;
  int64_t size;

  const Element* begin() const { return data; }
  const Element* end() const { return data + size; }
  const Element& operator[](uint64_t index) const { return data[index]; }
};

struct Fraction {
  int64_t numerator;
  int64_t denominator;
};

// A term without variables, in seconds.
struct Term {
  Fraction constant;
  Fraction end;
  Array<Fraction> parameters;  // a coefficient for each of Module::parameters, or none
};

enum class Comparison : int64_t { kLess, kAtMost, kEqual, kUnequal, kAtLeast, kGreater };
enum class Arithmetic : int64_t { kAdd, kSubtract, kMultiply, kDivide, kBetween };

// On an attribute or a covariate.
struct Condition {
  const char* name;
  Comparison comparison;
  Term number;
  const char* text;  // null if it compares with `number`
};

inline constexpr char kLabelSeparator = '\x1f';

enum class Source : int64_t {
  kStretches,  // of `label`
  kEvents,     // the events of `label` that meet the conditions
  kUnion,      // the stretches of those events
  kClock,      // when the time of day is in [from, to)
  kLiteral,    // what the runtime binds to Module::literals[literal]
  kCopies,     // from version 2: `label`, through Column::live_bounds and Primitives::find alone
  kAnyOf,      // from version 2: the union of the labels in `label`, which kLabelSeparator divides
};

// A column that a routine reads.
struct Input {
  Source source;
  const char* label;  // null for the wildcard
  Array<Condition> conditions;
  int64_t keeps_unknown;  // whether an event without the attribute meets a condition
  Fraction from;
  Fraction to;
  int64_t literal;
  int64_t anchor;  // the input from which FCFC seeks this one, or -1
};

// scale * (coefficients . variables), where variable 0 is the time and the rest go by depth.
// The coefficients have no common factor and no trailing zero; the scale is positive.
struct Form {
  Array<int64_t> coefficients;
  Fraction scale;
};

struct Column {
  const uint32_t* offsets;  // of each recording's first interval, and one past the last's
  const void* bounds;       // start, end, ...: 32 bits in a narrow scan and 64 in a wide one
  const uint8_t* summary;   // kSummaryBuckets a recording, for kStretches and kLiteral, if narrow
  // If not null, fcfc_seek's answer for each of the anchor's intervals, not yet cut to the list.
  const uint16_t* next_live;
  // The start and end of each, as wide as the scan; INT32_MAX or kInfinite if there is none. It may
  // be null, but not for kCopies.
  const void* live_bounds;
};

// A list of start, end, ... that a routine writes; sizes count bounds.
struct Buffer {
  int64_t* data;
  int64_t size;
  int64_t capacity;
};

struct Batch;
struct Kernels;
struct LoopPrimitives;

// A verdict is 0 or 1, or in an evidence routine a larger number that stands for a condition on the
// pieces of the literals. Any primitive may throw, so scanners carry unwind tables.
struct Primitives {
  void (*grow)(Batch*, Buffer*, int64_t capacity);

  // Each gives a position at or before that of the stretch sought; `input`s index Batch::columns.
  int64_t (*fcfc_seek)(Batch*, int64_t recording, int64_t input, int64_t anchor_position);
  int64_t (*cascade_seek)(Batch*, int64_t recording, int64_t input, int64_t time);

  // Covering. Each atom gives its verdict at the current sample, and pushes the bounds on the
  // variables within which that stands. Its term is Routine::forms[form] + offset.
  int64_t (*read)(Batch*, int64_t form, int64_t offset, const int64_t* bounds, int64_t intervals,
                  int64_t negated, int64_t literal);
  int64_t (*compare)(Batch*, int64_t form, int64_t offset, int64_t strict);
  int64_t (*mark)(Batch*);                         // the height of the stack of bounds
  void (*drop)(Batch*, int64_t from, int64_t to);  // removes the bounds between two marks
  int64_t (*join)(Batch*, int64_t conjunction, int64_t verdict, int64_t other);
  // A quantifier: open, then evaluate the body and step, until step gives a verdict instead of -1.
  void (*open_axis)(Batch*, int64_t depth, int64_t universal);
  int64_t (*step_axis)(Batch*, int64_t depth, int64_t verdict);
  // The same for the time: step gives -1, or a cell up to which the verdict stands.
  void (*open_time)(Batch*, int64_t time);
  int64_t (*step_time)(Batch*, int64_t verdict);

  // Measures, on a stack. A test gives 0, 1, or 2 for unknown.
  void (*push_count)(Batch*, int64_t count);
  void (*push_time)(Batch*, int64_t time);  // unknown if infinite
  void (*push_value)(Batch*, int64_t recording, int64_t value);
  void (*push_covariate)(Batch*, int64_t recording, int64_t covariate);
  void (*apply)(Batch*, Arithmetic);
  int64_t (*test)(Batch*, Comparison);
  int64_t (*test_covariate)(Batch*, int64_t recording, int64_t covariate);

  // From version 2. Of a kCopies input: the start and the end of the first stretch that ends after
  // `time`, and the start of the next. They last until the next call.
  const int64_t* (*find)(Batch*, int64_t recording, int64_t input, int64_t time);
  // A sieve (ir/sieve.h). require() adds `left - right < cells` to a test, which sift() makes of
  // each stretch of an anchor. A bound is -1 for 0, or 4 * input plus 0 to 3: its start, its end,
  // and those of its gap. Each anchor's necessary test comes after its sufficient ones.
  void (*require)(Batch*, int64_t left, int64_t right, int64_t cells);
  void (*sift)(Batch*, int64_t anchor, int64_t sufficient);
  // Sets the verdict of the recordings that may hold. Gives how many of them are left to scan,
  // which it lists as the candidates. Their two results are times between which lie all of their
  // stretches that pass a necessary test.
  int64_t (*list_undecided)(Batch*);
};

// One call of a routine.
struct Batch {
  const Primitives* primitives;
  int64_t recordings;
  const Column* columns;     // for each of Routine::inputs
  const int64_t* constants;  // for each of Routine::constants: its cells, less the part in `end`
  const int64_t* ends;       // null unless a constant or a value has a part in `end`
  int64_t observation;
  int64_t summary_shift;
  int64_t uncertain;     // whether anything unknown was met so far
  Buffer* buffers;       // results first, then scratch
  uint64_t* verdicts;    // out: a bit for each recording; those past the last are arbitrary
  uint32_t* candidates;  // scratch, for each recording
  // Out: rows with an entry for each recording whose verdict is set. Intervals: the size of
  // buffers[0] before it, and after it. Evidence: its verdict. Certify: for each of
  // Routine::traces, the piece last read, or -1. Cohort: for every recording, its verdict under
  // each of Module::criteria.
  int64_t* results;
  // From version 2.
  const Kernels* kernels;
  int64_t recording;  // that kernels and parts work on
  uint64_t* doubts;   // out, if Module::may_doubt: a bit is set where the verdict is unknown
  const LoopPrimitives* loops;
};

using Scan = void (*)(Batch*);

enum class Purpose : int64_t {
  kCohort,
  kIntervals,
  kDoubt,
  kDoubtAnywhere,  // from version 2 on it writes its intervals, as kIntervals does
  kCertify,
  kAtoms,
  kEvidence,
  kMeasures,
  kSession,  // one measure, which other routines read for other recordings
  // Other ways to the answer of kCohort, of which the runtime takes one if it suits the database.
  kAnchored,  // with FCFC from the anchors of its kCopies inputs
  kPresence,  // as whether a recording has the label of its one input, at some time before `end`
};

struct Routine {
  Purpose purpose;
  Scan narrow;  // either may be null
  Scan wide;
  int64_t searches;  // if so, it takes one recording a call, as each may need a finer tick
  int64_t buffers;
  Array<Input> inputs;
  Array<Term> constants;  // times, which the tick must divide
  Array<Term> values;     // numbers in measures
  Array<Condition> covariates;
  Array<Form> forms;
  Array<int64_t> traces;  // a literal for each place that reads one
};

struct Parameter {
  const char* name;
  Fraction value;
};

struct Literal {
  const char* name;  // null for the wildcard
  int64_t holds;     // whether it reads stretches, or gaps
  int64_t needed;    // whether every witness has a piece of it
};

struct Measure {
  const char* heading;
  const char* covariate;  // if it is just that, which may then be a text; else null
  int64_t has_clock;
};

// ir/dependences.h explains these.
enum class DependsOn : int64_t { kPresence, kAbsence, kCount, kLength, kValue, kNumber };

struct Dependence {
  DependsOn what;
  const char* name;  // null for the wildcard, and for the length
};

struct Criterion {
  int64_t has_clock;
  int64_t has_value;  // whether the routine leaves on the stack the one measure that it tests
};

// An attribute of the events of some labels. The wildcard's name is empty.
struct AttributeRead {
  Condition condition;
  Array<const char*> labels;
};

// Labels, one of which a study must have scored for the library's `name` to mean anything.
struct Prerequisite {
  const char* name;
  Array<const char*> labels;
};

struct Module {
  int64_t version;  // first in every version
  const char* source;
  const char* explanation;
  const char* cpu_features;  // that the code needs beyond its architecture's base: "+avx2,+bmi2"
  int64_t contradictory;     // whether the formula is known to hold nowhere
  Array<Parameter> parameters;
  Array<const char*> labels;  // that the formula names, even where passes dropped them
  int64_t has_wildcard;
  int64_t has_clock;
  Array<Routine> routines;
  Array<Literal> literals;
  Array<const char*> leading_variables;
  Array<Measure> measures;
  // A module of version 1 ends here.
  Array<Dependence> dependences;
  Array<Criterion> criteria;  // if the cohort routine judges them one by one
  int64_t may_doubt;          // whether the cohort or measures routine sets Batch::doubts
  int64_t formula_has_clock;  // rather than just the measures
  Array<AttributeRead> attributes;
  // Names of the library that stand for a label or covariate instead, where a database has one.
  Array<const char*> claimable;
  int64_t has_event_rows;  // whether the table has a row for each event
  Array<Prerequisite> prerequisites;
};

}  // namespace qel::abi
