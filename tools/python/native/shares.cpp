// The steps of an import or a derivation that qel/cluster.py spreads over workers.
#include <set>

#include "runtime/formats/file_search.h"
#include "runtime/formats/importer.h"
#include "runtime/signals/derive.h"
#include "tools/python/native/operations.h"

namespace qel::python {
namespace {

std::set<std::string> set_of(const Request& request, std::string_view name) {
  const std::vector<std::string> texts = request.texts(name);
  return {texts.begin(), texts.end()};
}

// A row of covariates that matches nothing in one share most likely does in another.
formats::Remarks without_unmatched_rows(const formats::Remarks& remarks) {
  formats::Remarks kept;
  for (const auto& [remark, occurrences] : remarks.all()) {
    if (remark.ends_with("match no recording")) continue;
    for (const std::string& place : occurrences.places) kept.add(remark, place);
    if (occurrences.more_places) kept.add(remark, "...");
  }
  return kept;
}

signals::Rules rules_of(const Request& request) {
  signals::Rules rules = request.has("rules")
                             ? signals::Rules::read(request.text("rules"))
                             : signals::Rules::parse(signals::Rules::built_in(), "built-in");
  if (request.has("label")) rules.keep_only(request.texts("label"));
  return rules;
}

void add_derive_notes(const signals::DeriveSummary& summary, Reply& reply) {
  for (const std::string& cause : summary.skipped) reply.add("note", "warning: skipped " + cause);
  for (const std::string& warning : summary.warnings) reply.add("note", "warning: " + warning);
}

}  // namespace

// Gives pairs of a subject and a file, and then the files that are no subject's own.
void survey_inputs(const Request& request, Reply& reply) {
  const std::vector<std::filesystem::path> inputs = request.paths("input");
  const formats::ImportOptions options = import_options(request);
  std::set<std::string> claimed;
  for (const formats::SubjectFiles& found : formats::list_subjects(inputs, options)) {
    for (const std::string& file : found.files) {
      reply.add("subject", found.subject);
      reply.add("file", file);
      claimed.insert(file);
    }
  }
  std::list<formats::PipeCopy> copies;
  formats::ImportSummary unused;
  for (const formats::FoundFile& file : formats::search_files(inputs, options, copies, unused)) {
    if (!claimed.contains(file.path)) reply.add("other_file", file.path);
  }
}

void import_share(const Request& request, Reply& reply) {
  formats::ImportOptions options = import_options(request);
  options.subjects = set_of(request, "subject");
  const std::set<std::string> files = set_of(request, "file");
  store::Writer writer(request.text("output"), {.threads = options.threads});
  formats::ImportSummary summary = formats::write_recordings(request.paths("input"), options, writer, &files);
  writer.commit();
  summary.unmatched = without_unmatched_rows(summary.unmatched);
  add_import_notes(summary, reply);
}

void survey_signals(const Request& request, Reply& reply) {
  rules_of(request);  // a fault in them shows before any work is handed out
  for (const std::filesystem::path& file : signals::list_signal_files(request.paths("input"))) {
    reply.add("file", file.native());
  }
}

void derive_share(const Request& request, Reply& reply) {
  const signals::DeriveOptions options{.skip_bad = request.has("skip_bad"),
                                       .is_share = true,
                                       .threads = static_cast<unsigned>(request.number("threads"))};
  add_derive_notes(
      signals::derive(request.text("output"), request.paths("file"), rules_of(request), options),
      reply);
}

void join_derived_shares(const Request& request, Reply& reply) {
  add_derive_notes(signals::join_shares(request.text("output"), request.databases("database"),
                                        rules_of(request)),
                   reply);
}

}  // namespace qel::python
