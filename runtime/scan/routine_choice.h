#pragma once

#include "runtime/scan/binding.h"

namespace qel::scan {

// A module is compiled before any database is known, so it may have several routines for its
// cohort. This gives the one that the JIT would have made for this database.
const abi::Routine& choose_cohort_routine(const Binding& binding, const store::Database& database);

}  // namespace qel::scan
