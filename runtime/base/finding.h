#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

// Reasons to doubt that a recording was read as its authors meant it.
namespace qel {

// Which questions a finding may spoil. The numbers are stored.
enum class Bearing : uint8_t {
  kEverything = 0,  // such as whose night it is
  kEvents = 1,      // any question that reads a label
  kLabel = 2,       // one that reads the label that the finding is about
  kStages = 3,      // one that reads a stage
  kBreathing = 4,   // one that reads an apnea, a hypopnea or a RERA
  kClock = 5,       // one that reads the time of day
  kLength = 6,      // one that reads `end` or `recording`
  kCovariate = 7,   // one that reads the covariate that it is about; any, if it names none
  kCount = 8,       // one that tells apart the events of the label that it is about
  kNumber = 9,      // one that takes the covariate that it is about for a number
};

// Define each beside the code that finds it, and list it in docs/reference/audit.md.
struct FindingKind {
  std::string_view name;     // one word, such as clock_change, which users type
  std::string_view symptom;  // ends the sentence "3 recordings have ..."
  std::string_view advice;   // what to do, naming the option
  Bearing bearing = Bearing::kEvents;
  // Events may be missing, but those that are there are right. A question that asks only whether
  // something occurs is then spared the warning.
  bool only_omits = false;
};

// It carries its kind's words, so that it reads the same in any release.
struct Finding {
  Finding() = default;
  Finding(const FindingKind& of, std::string seen, std::string subject_matter = {})
      : kind(of.name),
        symptom(of.symptom),
        advice(of.advice),
        bearing(of.bearing),
        only_omits(of.only_omits),
        about(std::move(subject_matter)),
        detail(std::move(seen)) {}

  std::string kind;
  std::string symptom;
  std::string advice;
  Bearing bearing = Bearing::kEvents;
  bool only_omits = false;
  std::string about;   // a label or a covariate, where the bearing needs one
  std::string detail;  // what was seen in this recording, and where

  friend bool operator==(const Finding&, const Finding&) = default;
};

}  // namespace qel
