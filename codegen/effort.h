#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <span>

#include "ir/node.h"

// Optimising code takes ten times as long as compiling it as it is, and makes it about twice as
// fast. So a function is optimised only if the scan will repay that.
namespace qel::codegen {

enum class Effort : uint8_t { kAuto, kQuick, kFull };

// What the code is compiled for.
struct Workload {
  Effort effort = Effort::kAuto;
  double recordings = 0;  // each counted as often as it is scanned
  unsigned threads = 1;
  double most_optimizing_ms = std::numeric_limits<double>::infinity();
  const std::atomic<bool>* interrupt = nullptr;
};

// A forecast for one function. Only the ratios matter, so it holds on other machines too.
struct Forecast {
  double quick_ms = 0;      // to compile it as it is
  double optimized_ms = 0;  // to optimise and compile it
  double saved_ns = 0;      // by optimising, for each recording
};

// Of the function that computes these nodes, without the parts that it calls. It is `anchored`
// if it skips the recordings that lack some label.
Forecast forecast(std::span<const ir::NodePtr> roots, bool anchored);

}  // namespace qel::codegen
