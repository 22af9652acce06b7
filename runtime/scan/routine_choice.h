#pragma once

#include <mutex>

#include "runtime/scan/binding.h"

namespace qel::scan {

// A module is compiled before any database is known, so it may have several routines for its
// cohort. This finds the one that the JIT would have made for a database, once for all its scans.
// Safe to share among threads.
class RoutineChoice {
 public:
  // Each call must be for the same module and database.
  const abi::Routine& cohort_routine(const Binding& binding, const store::Database& database);

 private:
  std::mutex mutex_;
  const abi::Routine* at_start_ = nullptr;  // for the observation point 0
  const abi::Routine* later_ = nullptr;
};

}  // namespace qel::scan
