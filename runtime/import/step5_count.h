#pragma once

#include "runtime/base/recording.h"
#include "runtime/formats/night/summary.h"

namespace qel::importing {

// Counts a finished recording, its events by label, and those that are odd, for the summary that an
// import prints. These are plain counts, and are not stored; whether they are reason for doubt is
// for the audit to judge. Only events that are in their files' order can be out of order.
void take_census(const Recording& recording, bool in_file_order, formats::ImportSummary& summary);

}  // namespace qel::importing
