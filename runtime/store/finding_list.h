#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/store/database.h"

// A database's findings as users see them.
namespace qel::store {

struct ListedFinding {
  std::string_view subject;  // empty for the whole study
  const Finding& finding;    // its own `detail` is not filled in
  std::string_view detail;
  bool accepted = false;
};

// The study's, and then each recording's, in the database's order.
void list_findings(const Database& database,
                   const std::function<void(const ListedFinding&)>& visit);

// The findings of one kind that nobody has accepted.
struct FindingTally {
  Finding first;
  size_t recordings = 0;              // 0 if it is only on the whole study
  std::vector<std::string> subjects;  // the first few; `first` is of the first
};

// What to do with a segment of version 1, which stores no findings.
enum class OldSegments : uint8_t { kAudit, kPassOver };

// In order of kind. `wanted` is asked once for many recordings.
std::vector<FindingTally> tally_findings(const Database& database,
                                         const std::function<bool(const Finding&)>& wanted,
                                         unsigned threads = 0,
                                         OldSegments old = OldSegments::kAudit);

}  // namespace qel::store
