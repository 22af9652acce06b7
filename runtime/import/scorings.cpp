#include "runtime/import/scorings.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <vector>

#include "runtime/base/fault.h"
#include "runtime/formats/night/editing.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/night/repeats.h"
#include "runtime/formats/text/text_source.h"

namespace qel::importing {
namespace {

constexpr FindingKind kTwoScorings = {
    "two_scorings", "two scorings, which were both kept",
    "What each found is counted. Narrow the events with `where scorer == \"NAME\"`, or import with "
    "--prefer TEXT",
    Bearing::kEvents};

struct Scored {
  Rational start;
  Rational end;
  std::string label;

  friend auto operator<=>(const Scored&, const Scored&) = default;
};

// All that one file scores of one label, or of all stages, in order.
using Scoring = std::vector<Scored>;
using Scorings = std::map<std::string, Scoring>;

// The key for all stages together. It is empty, as no label is.
constexpr std::string_view kStageFamily;

std::string family_of(const formats::Part& part, uint32_t label) {
  const std::string& name = part.recording.labels[label];
  return part.spellings[label].stage || is_stage(name) ? std::string(kStageFamily) : name;
}

// In BIDS, events.tsv is the record, and a signal file's annotations are a copy.
size_t rank_of(const formats::Part& part, const formats::ImportOptions& options) {
  const std::optional<formats::BidsName> bids = formats::BidsName::of_recording(part.file);
  return 2 * preference(part.file, options) + (bids && bids->names_signals() ? 1 : 0);
}

Scorings scorings_in(const formats::Part& part) {
  Scorings scorings;
  for (const Event& event : part.recording.events) {
    scorings[family_of(part, event.label)].push_back(
        {event.start, event.end, part.recording.labels[event.label]});
  }
  for (auto& entry : scorings) std::ranges::sort(entry.second);
  return scorings;
}

Scoring breathing_in(const Scorings& scorings) {
  Scoring all;
  for (const auto& [label, events] : scorings) {
    if (is_breathing_event(label)) all.insert(all.end(), events.begin(), events.end());
  }
  std::ranges::sort(all);
  return all;
}

size_t count_coinciding(const Scoring& ours, const Scoring& theirs) {
  size_t count = 0;
  for (size_t i = 0, j = 0; i < ours.size() && j < theirs.size();) {
    const bool ours_first = ours[i].start < theirs[j].start;
    const Scored& first = ours_first ? ours[i] : theirs[j];
    const Scored& second = ours_first ? theirs[j] : ours[i];
    if (second.start < first.end || second.start == first.start) {
      ++count;
      ++(ours_first ? j : i);
    }
    ++(ours_first ? i : j);
  }
  return count;
}

// One file lists epochs where another lists runs of them, or pads the night with unscored time.
std::vector<Scored> as_runs(const std::vector<Scored>& stages) {
  std::vector<Scored> runs;
  for (const Scored& stage : stages) {
    if (!is_stage(stage.label) || stage.label == "UNSCORED") continue;
    if (!runs.empty() && runs.back().label == stage.label && runs.back().end == stage.start) {
      runs.back().end = stage.end;
    } else {
      runs.push_back(stage);
    }
  }
  return runs;
}

bool repeats(const Scoring& later, const Scoring& kept, std::string_view family) {
  if (std::ranges::includes(kept, later)) return true;
  const std::vector<Scored> runs = family == kStageFamily ? as_runs(kept) : std::vector<Scored>();
  return !runs.empty() && runs == as_runs(later);
}

// Periods of NREM sleep may lie over a finer hypnogram.
bool is_coarse(const Scoring& stages) {
  return std::ranges::all_of(stages, is_coarse_stage, &Scored::label);
}

class Referee {
 public:
  Referee(const std::string& subject, const formats::ImportOptions& options)
      : subject_(subject), options_(options) {}

  // Takes out of the part what earlier parts have scored.
  void judge(formats::Part& part) {
    Scorings own = scorings_in(part);
    for (const auto& [earlier, theirs] : kept_) compare(*earlier, theirs, part, own);
    std::vector<bool> lost(part.spellings.size());
    for (uint32_t label = 0; label < lost.size(); ++label)
      lost[label] = !own.contains(family_of(part, label));
    std::vector<bool> gone;
    gone.reserve(part.recording.events.size());
    for (const Event& event : part.recording.events) gone.push_back(lost[event.label]);
    formats::remove_events(part.recording, gone);
    kept_.emplace_back(&part, std::move(own));
  }

  bool kept_both() const { return kept_both_; }

 private:
  void compare(const formats::Part& earlier, const Scorings& theirs, formats::Part& part,
               Scorings& own) {
    bool rivals = false;
    bool share_breathing = false;
    std::erase_if(own, [&](const auto& entry) {
      const auto& [family, later] = entry;
      const auto kept = theirs.find(family);
      if (kept == theirs.end()) return false;
      // The files of one export each mark their own disturbances under the same few names, so those
      // are not two scorings of one thing.
      const bool own_marks = family != kStageFamily && !is_standard_label(family);
      if (own_marks && part.of_one_export && earlier.of_one_export) return false;
      share_breathing |= is_breathing_event(family);
      if (count_coinciding(kept->second, later) == 0) return false;
      if (family == kStageFamily && is_coarse(kept->second) != is_coarse(later)) return false;
      rivals = true;
      if (!repeats(later, kept->second, family)) {
        return gives_way(part, earlier, family == kStageFamily ? "the stages" : shown(family),
                         later.size());
      }
      part.summary.oddities.add("events that another file has too, kept once", part.file,
                                later.size());
      return true;
    });
    // One scorer's apnea is another's hypopnea. But a file of each may overlap here and there.
    const Scoring ours = breathing_in(own);
    const Scoring others = breathing_in(theirs);
    const size_t coinciding = count_coinciding(ours, others);
    const bool chosen =
        rivals && preference(earlier.file, options_) < preference(part.file, options_);
    const bool contested =
        coinciding > 0 &&
        ((share_breathing && !rivals) || 2 * coinciding >= std::min(ours.size(), others.size()));
    if (!ours.empty() && !others.empty() && (contested || chosen) &&
        gives_way(part, earlier, "the breathing events", ours.size())) {
      std::erase_if(own, [](const auto& entry) { return is_breathing_event(entry.first); });
    }
    if (!chosen) return;
    std::erase_if(own, [&](const auto& entry) {
      return entry.first != kStageFamily && theirs.contains(entry.first) &&
             gives_way(part, earlier, "", entry.second.size());
    });
  }

  bool gives_way(formats::Part& part, const formats::Part& earlier, const std::string& what,
                 size_t count) {
    if (rank_of(earlier, options_) < rank_of(part, options_)) {
      part.summary.oddities.add("events of a second scoring, left out", part.file, count);
      if (preference(earlier.file, options_) == preference(part.file, options_)) {
        part.summary.warnings.add("a signal file's annotations gave way to the file of events",
                                  part.file);
      }
      return true;
    }
    if (options_.keep_both) {
      part.doubt(kTwoScorings, "the other is " + earlier.file);
      kept_both_ = true;
      return false;
    }
    fail_at(
        part.file, 0,
        fmt::format("it and {} are two scorings of {} for {}; import one of them, or pass --prefer "
                    "with a part of its path, or --keep-both",
                    earlier.file, what, shown(subject_)));
  }

  const std::string& subject_;
  const formats::ImportOptions& options_;
  std::vector<std::pair<const formats::Part*, Scorings>> kept_;
  bool kept_both_ = false;
};

// The words of a path that the other paths do not all have: scorer1, of study/scorer1/p1.csv.
std::string scorer_in(std::string_view path, std::span<const formats::Part> parts) {
  const auto words_of = [](std::string_view text) {
    std::string spaced(text.substr(0, text.size() - formats::extension_of(text).size()));
    std::ranges::replace_if(
        spaced, [](char c) { return c == '/' || c == '_' || c == '-' || c == '.'; }, ' ');
    const std::vector<std::string_view> words = split(spaced, ' ');
    return std::vector<std::string>(words.begin(), words.end());
  };
  std::string scorer;
  for (const std::string& word : words_of(path)) {
    const auto lacks_it = [&](const formats::Part& other) {
      return !other.recording.events.empty() && std::ranges::count(words_of(other.file), word) == 0;
    };
    if (!word.empty() && std::ranges::any_of(parts, lacks_it))
      scorer += (scorer.empty() ? "" : "_") + word;
  }
  return scorer.empty() ? std::string(path.substr(path.rfind('/') + 1)) : scorer;
}

// A user's column of the same name is left as it is.
void name_origins(std::span<formats::Part> parts) {
  for (const std::string_view name : {formats::kFileAttribute, formats::kScorerAttribute}) {
    for (formats::Part& part : parts) {
      if (std::ranges::count(part.recording.texts, name) > 0) continue;
      std::vector<uint32_t> events(part.recording.events.size());
      std::iota(events.begin(), events.end(), 0);
      const std::string value =
          name == formats::kFileAttribute ? part.file : scorer_in(part.file, parts);
      formats::attach_to_events(part.recording, events, std::string(name), formats::to_utf8(value));
    }
  }
}

}  // namespace

size_t preference(const std::string& file, const formats::ImportOptions& options) {
  const auto in_path = [&](const std::string& text) {
    return file.find(text) != std::string::npos;
  };
  return std::ranges::find_if(options.prefer, in_path) - options.prefer.begin();
}

void settle_scorings(const std::string& subject, std::span<formats::Part> parts,
                     const formats::ImportOptions& options) {
  const auto scores = [](const formats::Part& part) { return !part.recording.events.empty(); };
  if (std::ranges::count_if(parts, scores) < 2) return;
  std::multimap<size_t, formats::Part> by_rank;
  for (formats::Part& part : parts) {
    const size_t rank = rank_of(part, options);
    by_rank.emplace(rank, std::move(part));
  }
  auto next = parts.begin();
  for (auto& ranked : by_rank) *next++ = std::move(ranked.second);
  Referee referee(subject, options);
  for (formats::Part& part : parts) referee.judge(part);
  if (referee.kept_both()) name_origins(parts);
}

}  // namespace qel::importing
