#include "runtime/store/finding_list.h"

#include <algorithm>
#include <bitset>
#include <map>

#include "runtime/base/parallel.h"
#include "runtime/store/contents.h"
#include "runtime/store/study.h"

namespace qel::store {
namespace {

constexpr size_t kSubjectsShown = 3;

void audit_old_segments(const Database& database, unsigned threads) {
  const std::span<const Segment> segments = database.segments();
  if (std::ranges::all_of(segments, &Segment::audited)) return;
  parallel_for(segments.size(), threads, [&](size_t i) { segments[i].contents().findings(); });
}

// A segment's recordings that have findings of one kind.
struct Members {
  std::bitset<kSegmentRecordings> recordings;
  std::vector<const FindingGroup*> groups;
};

void add_examples(const Segment& segment, const Members& members, FindingTally& tally) {
  for (size_t r = 0; r < segment.size() && tally.subjects.size() < kSubjectsShown; ++r) {
    if (!members.recordings[r]) continue;
    tally.subjects.emplace_back(segment.subject(r));
    if (tally.subjects.size() > 1) continue;
    for (const FindingGroup* group : members.groups) {
      const auto found = std::ranges::lower_bound(group->recordings, r);
      if (found == group->recordings.end() || *found != r) continue;
      tally.first = group->finding;
      tally.first.detail =
          segment.contents().finding_detail(*group, found - group->recordings.begin());
      break;
    }
  }
}

// Remembers a verdict for each kind and what it is about, as segments repeat those.
class Judge {
 public:
  explicit Judge(std::function<bool(const Finding&)> decide) : decide_(std::move(decide)) {}

  bool operator()(const Finding& finding) {
    const auto [known, is_new] =
        verdicts_.try_emplace({finding.kind, finding.about, finding.bearing, finding.only_omits});
    if (is_new) known->second = decide_(finding);
    return known->second;
  }

 private:
  std::function<bool(const Finding&)> decide_;
  std::map<std::tuple<std::string_view, std::string_view, Bearing, bool>, bool> verdicts_;
};

}  // namespace

void list_findings(const Database& database,
                   const std::function<void(const ListedFinding&)>& visit) {
  audit_old_segments(database, 0);
  const Study& study = database.study();
  for (const Finding& finding : study.notes().findings) {
    visit({{}, finding, finding.detail, study.is_accepted(finding.kind)});
  }
  Judge remarkable([&](const Finding& finding) { return study.is_remarkable(finding); });
  for (const Segment& segment : database.segments()) {
    std::multimap<uint16_t, std::pair<const FindingGroup*, size_t>> by_recording;
    for (const FindingGroup& group : segment.contents().findings()) {
      if (!remarkable(group.finding)) continue;
      for (size_t i = 0; i < group.recordings.size(); ++i) {
        by_recording.emplace(group.recordings[i], std::pair(&group, i));
      }
    }
    for (const auto& [recording, place] : by_recording) {
      const auto [group, position] = place;
      const std::string_view subject = segment.subject(recording);
      visit({subject, group->finding, segment.contents().finding_detail(*group, position),
             study.is_accepted(group->finding.kind, subject)});
    }
  }
}

std::vector<FindingTally> tally_findings(const Database& database,
                                         const std::function<bool(const Finding&)>& wanted,
                                         unsigned threads, OldSegments old) {
  if (old == OldSegments::kAudit) audit_old_segments(database, threads);
  const Study& study = database.study();
  Judge counts([&](const Finding& finding) {
    return wanted(finding) && !study.is_accepted(finding.kind) && study.is_remarkable(finding);
  });
  std::map<std::string_view, FindingTally> tallies;
  for (const Finding& finding : study.notes().findings) {
    if (counts(finding)) tallies.try_emplace(finding.kind, FindingTally{finding});
  }
  for (const Segment& segment : database.segments()) {
    if (old == OldSegments::kPassOver && !segment.audited()) continue;
    std::map<std::string_view, Members> by_kind;
    for (const FindingGroup& group : segment.contents().findings()) {
      if (!counts(group.finding)) continue;
      const std::string& kind = group.finding.kind;
      const bool some_accepted = study.is_accepted_for_some(kind);
      Members& members = by_kind[kind];
      members.groups.push_back(&group);
      for (const uint16_t r : group.recordings) {
        members.recordings[r] = !some_accepted || !study.is_accepted(kind, segment.subject(r));
      }
    }
    for (const auto& [kind, members] : by_kind) {
      if (members.recordings.none()) continue;
      tallies[kind].recordings += members.recordings.count();
      add_examples(segment, members, tallies[kind]);
    }
  }
  std::vector<FindingTally> sorted;
  sorted.reserve(tallies.size());
  for (auto& entry : tallies) sorted.push_back(std::move(entry.second));
  return sorted;
}

}  // namespace qel::store
