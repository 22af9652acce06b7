#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "tools/engine/ask.h"

namespace qel::engine {

inline constexpr size_t kMostCombinations = 1'000;
inline constexpr size_t kMostCompilations = 256;

// One value for each name of --by.
struct Combination {
  std::vector<Value> fields;
  std::string wording;                         // "stage = REM, delay = 30"
  std::map<std::string, Rational> parameters;  // those of --set too
  size_t variant = 0;                          // into Combinations::variants
};

// A name whose values are all numbers is a parameter, and needs no compilation of its own. Without
// --by there is one combination, of no names.
struct Combinations {
  Columns columns;
  std::vector<Combination> all;               // the last name varies fastest
  std::vector<frontend::Overrides> variants;  // one for each compilation
};

Combinations combinations_of(const Question& question, const scan::Options& options);

}  // namespace qel::engine
