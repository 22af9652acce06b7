#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/abi/module.h"
#include "runtime/scan/options.h"
#include "runtime/scan/results.h"

namespace qel::scan {

inline Rational to_rational(abi::Fraction fraction) {
  return {fraction.numerator, fraction.denominator};
}

// What a condition on text compares.
std::string spelling_of(const Value& value);
bool satisfies(std::strong_ordering order, abi::Comparison comparison);

// Refuses what does not fit a cell.
[[noreturn]] void refuse_overflow();
int64_t multiply_ticks(int64_t ticks, int64_t factor);

class Study;

// A module with values for its parameters and its observation point.
class Binding {
 public:
  Binding(const abi::Module& module, const Options& options, const Study* study = nullptr);

  const abi::Module& module() const { return module_; }
  const Study& study() const { return *study_; }
  // Null if the module was compiled without it.
  const abi::Routine* routine(abi::Purpose purpose) const;
  // What a module of version 1 lacks.
  std::span<const abi::Criterion> criteria() const {
    if (module_.version < 2) return {};
    return {module_.criteria.begin(), module_.criteria.end()};
  }
  bool may_doubt() const { return module_.version >= 2 && module_.may_doubt != 0; }
  bool where_has_clock() const { return module_.version >= 2 && module_.formula_has_clock != 0; }
  const Rational& observation() const { return observation_; }

  // In seconds, less the part in `end`.
  Rational value_of(const abi::Term& term) const;
  // Nothing if the value is missing, or is a text where a number is wanted.
  std::optional<bool> meets(const Value* value, const abi::Condition& condition) const;
  // The coarsest tick at which the batch's times and all of the module's are whole.
  int64_t ticks_for(const Batch& batch) const;

 private:
  const abi::Module& module_;
  const Study* study_;
  Rational observation_;
  std::vector<Rational> parameters_;
  int64_t denominator_ = 1;      // of all constants
  int64_t end_denominator_ = 1;  // of all multiples of `end`
};

// One call's worth of recordings, with what the wildcard stands for and the tick to scan them at.
struct Slice : Batch {
  std::string_view wildcard;
  int64_t ticks_per_second = 1;

  int64_t refinement() const { return ticks_per_second / segment->ticks_per_second(); }
  // The segment's own cell that holds this one.
  Cell as_stored(Cell time) const {
    if (ticks_per_second == segment->ticks_per_second()) return time;
    const int64_t cells_per_tick = 2 * refinement();
    return 2 * (time / cells_per_tick) + (time % cells_per_tick != 0 ? 1 : 0);
  }
  std::string_view label(const char* name) const {
    return name != nullptr ? segment->resolve(name) : wildcard;
  }
};

}  // namespace qel::scan
