#include "runtime/import/step3_read_night.h"

#include <algorithm>
#include <functional>

#include "runtime/formats/night/editing.h"
#include "runtime/formats/night/labelling.h"
#include "runtime/formats/night/repeats.h"
#include "runtime/formats/table/cohort_table.h"
#include "runtime/formats/text/text_source.h"
#include "runtime/import/scorings.h"
#include "runtime/import/step4_join_files.h"
#include "runtime/vocabulary/identity.h"

namespace qel::importing {
namespace {

// NSRR publishes each night twice, the one converted from the other. Their spellings differ, so
// the one that is not preferred gives way whole.
bool gives_way(const Source& source, std::span<const Source> all,
               const formats::ImportOptions& options) {
  const auto is_xml = [](const Source& s) {
    return s.file->format == &formats::kNsrrFormat || s.file->format == &formats::kProfusionFormat;
  };
  const auto rank = [&](const Source& s) {
    return std::pair(preference(s.file->path, options), formats::reading_order(s.file->format));
  };
  return is_xml(source) && !options.keep_both && std::ranges::any_of(all, [&](const Source& other) {
           return is_xml(other) && other.file->format != source.file->format &&
                  rank(other) < rank(source);
         });
}

// Its labels were settled when it was imported, so only the user's own spellings change them.
formats::Part stored_part(const Source& source, const Vocabulary& own,
                          const formats::ImportOptions& options) {
  formats::Part part{source.file->path,
                     source.file->segments[source.segment].read(source.recording)};
  for (std::string& label : part.recording.labels) {
    std::string spelling = std::exchange(label, own.find(label).value_or(label));
    part.spellings.push_back({std::move(spelling), true, is_stage(label)});
  }
  formats::keep_source_texts(part);
  part.options = &options;
  part.stored = true;
  if (part.recording.start) part.start_source = formats::Part::StartSource::kStated;
  if (const auto start = part.recording.start ? part.recording.start : options.start_time) {
    part.start = {*start};
    part.start_source = std::max(part.start_source, formats::Part::StartSource::kOption);
  }
  if (!options.scorers.empty()) {
    std::erase_if(part.recording.findings, [](const Finding& old) {
      return is_one_of(old.kind, {"several_scorers", "two_scorings"});
    });
    formats::choose_scorer(part, std::string(formats::kScorerAttribute), options);
  }
  return part;
}

// Leaves out a night that no file scores. It would meet every criterion that asks for an absence.
void pass_over(const std::vector<formats::Part>& parts, formats::ImportSummary& summary) {
  for (const formats::Part& part : parts) {
    for (const std::string& error : part.summary.skipped) summary.skip(error);
    if (!part.summary.skipped.empty()) continue;
    summary.passed_over.add("it has signals but no annotations; name it to import it", part.file);
  }
}

// A subject with one night keeps its name, which then does not tell the session.
void supply_session(Recording& recording, std::span<const Source> sources) {
  const auto told =
      std::ranges::find_if(sources, [](const Source& source) { return !source.ending.empty(); });
  if (told == sources.end() || recording.subject.ends_with(told->ending) ||
      std::ranges::count(recording.covariates, kSessionCovariate, &Covariate::name) > 0) {
    return;
  }
  recording.covariates.push_back(
      {std::string(kSessionCovariate), std::string(identity_in('_' + told->ending).session)});
}

}  // namespace

SubjectReader::SubjectReader(const formats::ImportOptions& options)
    : options_(options), vocabulary_(Vocabulary::standard()) {
  for (const auto& file : options.label_files) {
    own_vocabulary_.extend(formats::TextSource(file, options.encoding).read_all(), file.string());
  }
  vocabulary_.extend(own_vocabulary_);
}

formats::Part SubjectReader::read_part(const Source& source, const formats::Spool& spool,
                                       const Recording& known, const formats::Origin& origin) {
  const Source::File& file = *source.file;
  if (!file.error.empty()) throw InputError(file.error);
  const formats::ImportOptions& options = file.options ? *file.options : options_;
  if (file.format == nullptr) return stored_part(source, own_vocabulary_, options);
  const std::filesystem::path path = file.path;
  formats::Draft draft(file.path, options,
                       file.reading ? file.reading->vocabulary(own_vocabulary_) : vocabulary_,
                       known);
  draft.origin = origin;
  draft.recording().sources.push_back(formats::to_utf8(path.filename().native()));
  if (source.doubt != nullptr) draft.doubt(*source.doubt, file.path);
  std::function<void(formats::Draft&)> read_events = file.format->read;
  if (file.layout) {
    read_events = [&](formats::Draft& own) {
      formats::read_dealt_rows(*file.layout, spool, source.rows, own);
    };
  }
  if (file.reading) {
    file.reading->read(draft, read_events);
  } else {
    read_events(draft);
  }
  if (!file.layout) {
    const std::filesystem::path& own =
        source.heir ? std::filesystem::path(source.heir->path) : path;
    std::optional<formats::BidsName> name = formats::BidsName::of_subject(own);
    if (name && source.heir) name->suffix = "events";
    if (name) sidecars_.complete(draft, own, *name);
    ++draft.summary().files[file.kind()];
  }
  formats::Part part = std::move(draft).finish();
  part.of_one_export = source.folder_is_night;
  return part;
}

SubjectReader::Night SubjectReader::read_parts(std::span<const Source* const> sources,
                                               const formats::Spool& spool,
                                               const std::optional<NightStart>& start) {
  Night night{{.subject = sources[0]->subject}};
  if (start) {
    night.recording.start = start->start.time;
    night.origin = {start->start.zone, start->scanned};
  }
  for (const Source* source : sources) {
    formats::Part& part =
        night.parts.emplace_back(read_part(*source, spool, night.recording, night.origin));
    night.fixed.push_back(source->file->has_signals || part.stored);
    const bool bare = part.recording.events.empty() && !part.recording.stated_length;
    if (source->file->format == &formats::kEdfFormat) {
      night.scored |= source->file->named || !part.recording.events.empty();
    } else {
      night.scored |= !bare || part.summary.skipped.empty();
    }
    const bool had_start = night.recording.start.has_value();
    merge_facts(night.recording, part);
    if (!had_start && night.recording.start) night.origin = {part.start->zone, part.scanned};
  }
  if (start && !night.parts[0].start) {
    night.parts[0].start = start->start;
    night.parts[0].start_source = start->source;
  }
  return night;
}

formats::Part SubjectReader::read_one(const Source& source, std::span<const Source> night,
                                      const formats::Spool& spool) {
  std::vector<const Source*> wanted;
  for (const Source& earlier : night.first(&source - night.data())) {
    if (earlier.file->format != nullptr) wanted.push_back(&earlier);
  }
  wanted.push_back(&source);
  return std::move(read_parts(wanted, spool, std::nullopt).parts.back());
}

std::optional<Recording> SubjectReader::read(std::span<const Source> sources,
                                             const formats::Spool& spool,
                                             formats::ImportSummary& summary) {
  std::vector<const Source*> wanted;
  std::vector<Finding> findings;
  for (const Source& source : sources) {
    if (source.file->unfetched) {
      findings.emplace_back(formats::kUnfetched, source.file->path);
    } else if (gives_way(source, sources, options_)) {
      summary.passed_over.add(
          "it is a second scoring: NSRR and Profusion XML hold the same night; see --prefer",
          source.file->path);
    } else {
      wanted.push_back(&source);
    }
  }
  Night night = wanted.empty() ? Night() : read_parts(wanted, spool, std::nullopt);
  if (!night.scored) {
    pass_over(night.parts, summary);
    if (!findings.empty())
      summary.warnings.add("nights were left out, as their annotations were never fetched",
                           sources[0].subject);
    return std::nullopt;
  }
  if (const std::optional<NightStart> start = better_start(night.parts, night.fixed)) {
    night = read_parts(wanted, spool, start);
  }
  Recording& recording = night.recording;
  recording.findings = std::move(findings);
  merge_events(recording, std::move(night.parts), options_, summary);
  supply_session(recording, sources);
  return std::move(recording);
}

}  // namespace qel::importing
