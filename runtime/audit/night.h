#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/audit/label_traits.h"
#include "runtime/base/cells.h"
#include "runtime/base/finding.h"

// The audit looks at the finished night rather than at its files, and so sees misreads that nobody
// foresaw. docs/reference/audit.md gives each rule.
namespace qel::audit {

using Ranges = std::span<const CellRange>;

// One recording as it is stored. Each list is sorted.
struct Night {
  struct Label {
    const LabelTraits* traits = nullptr;
    Ranges events;  // never empty
    Ranges stretches;
  };

  int64_t ticks_per_second = 1;
  Cell end = 0;
  std::optional<Cell> stated_end;
  Ranges recorded;  // all but the gaps
  std::vector<Label> labels;

  // Seconds as cells. If that would overflow, it gives a time longer than any recording.
  Cell cells(int64_t seconds) const {
    return ticks_per_second > kCellLimit / seconds ? 2 * kCellLimit
                                                   : 2 * seconds * ticks_per_second;
  }
  // For a message: "90 s".
  std::string time(Cell cell) const;
};

// A finding before it is stored, while it can still point to its kind.
struct Symptom {
  const FindingKind* kind = nullptr;
  std::string_view about;
  std::string detail;
};

// Appends what the night shows.
void examine(const Night& night, std::vector<Symptom>& symptoms);

// The kinds that only say that a night lacks a family of events. That is a reason for doubt only
// in a study where other nights have it.
std::span<const FindingKind> lacks();
bool is_lack(const Finding& finding);

}  // namespace qel::audit
