#pragma once

#include <string>
#include <vector>

#include "runtime/extract/extraction.h"

// What `qel extract` and the Python package make of a user's labels and plan.
namespace qel::engine {

// The database's labels and the standard ones. `recording` has no events.
std::vector<std::string> extractable_labels(const store::Database& database);
// Refuses any other label, and gives a note for each that the database lacks.
std::vector<std::string> check_extracted_labels(const std::vector<std::string>& labels,
                                                const store::Database& database);

extract::Plan extraction_plan(const std::string& name);

}  // namespace qel::engine
