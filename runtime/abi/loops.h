#pragma once

#include <cstdint>

#include "runtime/abi/kernels.h"
#include "runtime/abi/module.h"

// What a scanner calls to loop over events. Part of the ABI from version 2.
//
// The loops, and integer arithmetic in them, are in the scanner. The runtime makes the sets, keeps
// fractions on its stack of measures, and works out an aggregate once a loop has ended. A `slot`
// names the storage of one place in the code; what is in it lasts until that place is reached
// again.
namespace qel::abi {

// An integer measure that is not known.
inline constexpr int64_t kNoValue = INT64_MIN;

struct Event {
  int64_t start;
  int64_t end;
  int64_t origin;  // for the runtime
};

// In the order of their starts' times, and then of their ends'.
struct Events {
  const Event* data;
  int64_t size;
  int64_t in_doubt;  // whether the set may lack some of them
};

struct Stretches;  // a formula's maximal intervals
struct Stored;     // a text or a number; null where there is none

// How a measure is held.
enum class Scale : int64_t { kWhole, kCells, kStack };
enum class Aggregate : int64_t { kCount, kSum, kMean, kMin, kMax, kQuantile, kDeviation };
enum class Portion : int64_t { kFirst, kLast, kDuration };
enum class Function : int64_t { kAbs, kLeast, kGreatest };

// Each works on Batch::recording.
struct LoopPrimitives {
  // Signals.
  Stretches* (*list)(Batch*, int64_t slot, const void* bounds, int64_t size, int64_t wide,
                     int64_t gaps);
  // The first interval that ends after `time`. Two infinite ones follow the last.
  const int64_t* (*seek)(Batch*, Stretches*, int64_t time);
  int64_t (*duration_in)(Batch*, Stretches*, int64_t from, int64_t to);
  int64_t (*last_in)(Batch*, Stretches*, int64_t from, int64_t to);  // or kNoValue
  // Each fills a wide buffer: with one interval, which may be empty; with the union of a set.
  void (*put_interval)(Batch*, Buffer*, int64_t from, int64_t to);
  void (*put_union)(Batch*, Buffer*, Events*, int64_t hopeful);

  // Sets. A formula comes as where it surely holds and where it may. A null label is the wildcard
  // for scored events, and no label for bouts.
  Events* (*scored)(Batch*, int64_t slot, const char* label);
  Events* (*bouts)(Batch*, int64_t slot, const char* label, Stretches* sure, Stretches* hopeful);
  Events* (*merge)(Batch*, int64_t slot, Events*, Events*);
  Events* (*merge_scored)(Batch*, int64_t slot, Events*, const char* label);  // both in one pass
  Events* (*narrow)(Batch*, int64_t slot, Events*, Relation, Stretches* sure, Stretches* hopeful);
  Events* (*starting_in)(Batch*, int64_t slot, Events*, int64_t from, int64_t to);  // or kNoValue
  // The size of that, where there is no doubt.
  int64_t (*count_starting)(Batch*, Events*, int64_t from, int64_t to);
  // The same for each event of `each`, with `from` and `to` counted from the time that it starts.
  // The counts are the slot's values, as for reduce().
  const int64_t* (*count_around)(Batch*, int64_t slot, Events*, Events* each, int64_t from,
                                 int64_t to);
  Events* (*lasting)(Batch*, int64_t slot, Events*, Comparison, int64_t length);
  // With no text, it takes a number from the stack.
  Events* (*where)(Batch*, int64_t slot, Events*, const char* name, Comparison, const char* text);
  Events* (*starts)(Batch*, int64_t slot, Events*);
  // Those that are surely in the set, or with `all_or_none` none unless all are. The others count
  // as lost.
  Events* (*settle)(Batch*, int64_t slot, Events*, int64_t all_or_none);
  void (*push_size)(Batch*, Events*);
  int64_t (*ends_in_order)(Batch*, Events*);
  // How many events start before the formula first holds, or with `last`, before it last does.
  int64_t (*rank)(Batch*, Events*, Stretches*, int64_t last);

  // A loop. It writes a value for each event that it keeps to the array that open() gives, or else
  // has take() move one from the stack, which says whether it was known.
  int64_t* (*open)(Batch*, int64_t slot, int64_t most_turns);
  void (*close)(Batch*, int64_t turns);
  int64_t (*take)(Batch*, int64_t slot);
  // Pushes the aggregate; a quantile takes its share from the stack.
  void (*reduce)(Batch*, int64_t slot, Events*, Aggregate, Scale, int64_t values);
  // For these the values are positions.
  Events* (*select)(Batch*, int64_t slot, Events*, int64_t values);
  Events* (*group)(Batch*, int64_t slot, Events*, int64_t values);
  // An event that is skipped counts as lost if missed() has grown since the event's turn began.
  int64_t (*missed)(Batch*);
  void (*skip)(Batch*, const Event*, int64_t missed);
  void (*miss)(Batch*);

  // Measures.
  void (*push)(Batch*, Scale, int64_t value);
  // Each gives kNoValue unless the measure is known exactly. The second takes any number, and cuts
  // it at 0; between two ticks, it has the recording scanned again at a finer tick.
  int64_t (*pop)(Batch*, Scale);
  int64_t (*pop_time)(Batch*);
  // Each takes the two ends of a span. The first gives them as rounded cells, or as kNoValue.
  const int64_t* (*pop_span)(Batch*, int64_t inward);
  void (*push_portion)(Batch*, Stretches*, Portion, int64_t hopeful);
  void (*save)(Batch*, int64_t slot);     // pops
  void (*restore)(Batch*, int64_t slot);  // pushes
  void (*apply)(Batch*, Function);
  void (*push_session)(Batch*, int64_t routine, const char* session);
  int64_t (*has_name)(Batch*, int64_t slot, const char* name);

  // The position may be kNoValue; a null name stands for the event's label.
  const Stored* (*attribute)(Batch*, int64_t slot, Events*, int64_t position, const char* name);
  const Stored* (*covariate)(Batch*, int64_t slot, const char* name);
  const Stored* (*text)(Batch*, int64_t slot, const char* text);
  void (*push_stored)(Batch*, const Stored*);
  // As Primitives::test. A text is compared as `where` compares it with the attribute `name`.
  int64_t (*alike)(Batch*, const char* name, const Stored*, Comparison, const Stored*);

  // A table with a row for each event. A field comes from the stack, or is given.
  void (*add_row)(Batch*, const Event*);
  void (*add_field)(Batch*);
  void (*add_stored_field)(Batch*, const Stored*);
};

}  // namespace qel::abi
