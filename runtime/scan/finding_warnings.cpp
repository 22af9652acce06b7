#include "runtime/scan/finding_warnings.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/audit/flags.h"
#include "runtime/store/finding_list.h"

namespace qel::scan {
namespace {

using Use = audit::Reads::Use;

void add_covariate(const char* name, bool as_number, audit::Reads& reads) {
  if (const std::optional<std::string_view> kind = audit::kind_flagged_by(name)) {
    reads.kinds_flagged.emplace(*kind);
    return;
  }
  reads.covariates.insert(name);
  if (as_number) reads.numeric_covariates.insert(name);
}

// A module of version 1 does not say how it uses a label, so the most is assumed.
audit::Reads reads_of_version_1(const abi::Module& module) {
  audit::Reads reads{.clock = module.has_clock != 0, .length = true};
  for (const char* label : module.labels) reads.add_label(label, Use::kCount);
  if (module.has_wildcard != 0) reads.add_every_label(Use::kCount);
  for (const abi::Routine& routine : module.routines) {
    for (const abi::Condition& condition : routine.covariates) {
      add_covariate(condition.name, condition.text == nullptr, reads);
    }
  }
  return reads;
}

std::string warning_of(const store::FindingTally& tally) {
  const Finding& finding = tally.first;
  std::string examples = tally.subjects.empty() ? "" : tally.subjects[0];
  if (!finding.detail.empty()) examples += (examples.empty() ? "" : ": ") + finding.detail;
  for (size_t i = 1; i < tally.subjects.size(); ++i) {
    examples += (i == 1 && !finding.detail.empty() ? "; " : ", ") + tally.subjects[i];
  }
  if (tally.recordings > tally.subjects.size()) examples += ", ...";
  const std::string who = tally.recordings == 0 ? "the study has"
                          : tally.recordings == 1
                              ? "1 recording has"
                              : fmt::format("{} recordings have", tally.recordings);
  const std::string leave_out =
      tally.recordings == 0
          ? ""
          : fmt::format("`not flagged({})` leaves such recordings out; ", finding.kind);
  return fmt::format("warning: {} {}{}. {}. {}`qel audit DB --accept {}` ends this warning", who,
                     finding.symptom, examples.empty() ? "" : " (" + examples + ')', finding.advice,
                     leave_out, finding.kind);
}

// Segments of version 1 are audited anew for each question, unless that would take longer than
// the question does.
constexpr size_t kTooManyToAudit = 2500;

size_t count_unaudited(const store::Database& database) {
  size_t recordings = 0;
  for (const store::Segment& segment : database.segments()) {
    if (!segment.audited()) recordings += segment.size();
  }
  return recordings;
}

}  // namespace

audit::Reads reads_of(const abi::Module& module) {
  if (module.version == 1) return reads_of_version_1(module);
  audit::Reads reads{.clock = module.has_clock != 0};
  for (const abi::Dependence& on : module.dependences) {
    const auto add_label = [&](Use use) {
      if (on.name == nullptr) return reads.add_every_label(use);
      reads.add_label(on.name, use);
    };
    switch (on.what) {
      case abi::DependsOn::kPresence: add_label(Use::kPresence); break;
      case abi::DependsOn::kAbsence: add_label(Use::kAbsence); break;
      case abi::DependsOn::kCount: add_label(Use::kCount); break;
      case abi::DependsOn::kLength: reads.length = true; break;
      case abi::DependsOn::kValue: add_covariate(on.name, false, reads); break;
      case abi::DependsOn::kNumber: add_covariate(on.name, true, reads); break;
    }
  }
  return reads;
}

std::vector<std::string> warn_of_findings(const store::Database& database,
                                          const audit::Reads& reads, unsigned threads) {
  const auto bears = [&](const Finding& finding) { return audit::bears_on(finding, reads); };
  const auto is_flagged = [&](const std::string& kind) {
    return reads.kinds_flagged.contains(kind) ||
           reads.kinds_flagged.contains(std::string(audit::kAnyKind));
  };
  std::vector<std::string> notes;
  store::OldSegments old = store::OldSegments::kAudit;
  // A question that names a finding needs the audit anyway.
  if (const size_t unaudited = count_unaudited(database);
      unaudited >= kTooManyToAudit && reads.kinds_flagged.empty()) {
    old = store::OldSegments::kPassOver;
    notes.push_back(fmt::format(
        "warning: {} recordings were stored by release 0.1, and are too many to audit for each "
        "question. `qel audit DB` lists what may have been misread; `qel import DB -o DB` stores "
        "that, and ends this warning",
        unaudited));
  }
  for (const store::FindingTally& tally : store::tally_findings(database, bears, threads, old)) {
    if (tally.recordings == 0 || !is_flagged(tally.first.kind)) notes.push_back(warning_of(tally));
  }
  for (const std::string& kind : reads.kinds_flagged) {
    const auto is_of_kind = [&](const Finding& finding) { return finding.kind == kind; };
    if (kind == audit::kAnyKind || !store::tally_findings(database, is_of_kind).empty()) continue;
    notes.push_back(fmt::format("note: no recording here is flagged({})", kind));
  }
  return notes;
}

std::vector<std::string> warn_of_findings(const store::Database& database) {
  std::vector<std::string> warnings;
  for (const auto& tally : store::tally_findings(database, [](const Finding&) { return true; })) {
    warnings.push_back(warning_of(tally));
  }
  return warnings;
}

}  // namespace qel::scan
