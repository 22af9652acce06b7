// A database's findings, on their way to MongoDB and back. qel/_documents.py names their parts.
#include <map>
#include <utility>

#include "runtime/store/contents.h"
#include "runtime/store/study.h"
#include "tools/python/native/operations.h"

namespace qel::python {
namespace {

constexpr size_t kFindingParts = 10;

void send_finding(std::string_view subject, const Finding& finding, std::string_view detail,
                  bool assumed, bool accepted, Reply& reply) {
  const auto digit = [](auto small) { return std::to_string(static_cast<int>(small)); };
  for (const std::string& part :
       {std::string(subject), finding.kind, finding.symptom, finding.advice, finding.about,
        std::string(detail), digit(finding.bearing), digit(finding.only_omits), digit(assumed),
        digit(accepted)}) {
    reply.add("finding", part);
  }
}

}  // namespace

// A finding that a night lacks a family of events is sent even if no other night has that family,
// as recordings that are added later may have it.
void send_findings(const store::Database& database, size_t first, size_t count, Reply& reply) {
  const store::Study& study = database.study();
  for (const Finding& finding : database.notes().findings) {
    send_finding("", finding, finding.detail, true, study.is_accepted(finding.kind), reply);
  }
  size_t before = 0;
  for (const store::Segment& segment : database.segments()) {
    const size_t base = std::exchange(before, before + segment.size());
    if (before <= first || base >= first + count) continue;
    for (const store::FindingGroup& group : segment.contents().findings()) {
      for (size_t i = 0; i < group.recordings.size(); ++i) {
        const size_t number = base + group.recordings[i];
        if (number < first || number >= first + count) continue;
        const std::string_view subject = segment.subject(group.recordings[i]);
        send_finding(subject, group.finding, segment.contents().finding_detail(group, i),
                     group.found_by == store::FoundBy::kImport,
                     study.is_accepted(group.finding.kind, subject), reply);
      }
    }
  }
}

store::StudyNotes receive_findings(const Request& request, std::vector<Recording>& recordings) {
  std::map<std::string_view, Recording*> by_subject;
  for (Recording& recording : recordings) by_subject[recording.subject] = &recording;
  const bool audited_anew = !request.has("excerpt");
  store::StudyNotes notes;
  const std::vector<std::string> parts = request.texts("finding");
  for (size_t at = 0; at + kFindingParts <= parts.size(); at += kFindingParts) {
    const std::string* part = &parts[at];
    const std::string& subject = *part++;
    Finding finding;
    for (std::string* text :
         {&finding.kind, &finding.symptom, &finding.advice, &finding.about, &finding.detail}) {
      *text = *part++;
    }
    finding.bearing = static_cast<Bearing>(std::stoi(*part++));
    finding.only_omits = *part++ == "1";
    const bool assumed = *part++ == "1";
    if (*part == "1") notes.accepted.insert({finding.kind, subject});
    if (subject.empty()) {
      notes.add({.findings = {finding}});
    } else if (assumed || !audited_anew) {
      by_subject.at(subject)->findings.push_back(finding);
    }
  }
  return notes;
}

}  // namespace qel::python
