#pragma once

#include <string_view>
#include <vector>

#include "runtime/import/step1_find_files.h"

// An option is never ignored in silence.
namespace qel::importing {

// The flags that were given, among those whose use ImportSummary::used_flags records.
std::vector<std::string_view> flags_that_may_idle(const formats::ImportOptions& options);

// Call this once all is read. An unused option is a warning, or a finding if it should have moved
// times.
void note_unused_options(const FoundFiles& found, const formats::ImportOptions& options,
                         formats::ImportSummary& summary);

}  // namespace qel::importing
