#include "runtime/formats/importer.h"

#include <algorithm>
#include <list>
#include <memory>

#include "runtime/base/parallel.h"
#include "runtime/formats/bids_sidecars.h"
#include "runtime/formats/census.h"
#include "runtime/formats/cohort_table.h"
#include "runtime/formats/covariates.h"
#include "runtime/formats/fault.h"
#include "runtime/formats/labelling.h"
#include "runtime/formats/merge.h"
#include "runtime/formats/survey.h"
#include "runtime/formats/text_source.h"

namespace qel::formats {
namespace {

// What became of one subject.
struct Outcome {
  Delivery deliver;  // unless there is no recording
  ImportSummary summary;
  std::vector<size_t> covariate_rows;  // in each table
};

// NSRR publishes each night twice, the one converted from the other. Their spellings differ, so
// the one that is not preferred gives way whole.
bool gives_way(const Source& source, std::span<const Source> all, const ImportOptions& options) {
  const auto is_xml = [](const Source& s) {
    return s.file->format == &kNsrrFormat || s.file->format == &kProfusionFormat;
  };
  const auto rank = [&](const Source& s) {
    return std::pair(preference(s.file->path, options), reading_order(s.file->format));
  };
  return is_xml(source) && !options.keep_both && std::ranges::any_of(all, [&](const Source& other) {
           return is_xml(other) && other.file->format != source.file->format &&
                  rank(other) < rank(source);
         });
}

bool is_stored(const Source& source) { return !source.file->segments.empty(); }

// Its labels were settled when it was imported, so only the user's own spellings change them.
Part stored_part(const Source& source, const Vocabulary& own) {
  Part part{source.file->path, source.file->segments[source.segment].read(source.recording)};
  for (std::string& label : part.recording.labels) {
    std::string spelling = std::exchange(label, own.find(label).value_or(label));
    part.spellings.push_back({std::move(spelling), true, is_stage(label)});
  }
  keep_source_texts(part);
  return part;
}

// Called on any thread. What it returns is called in the order of the subjects.
using Receiver = std::function<Delivery(Recording)>;

class Importer {
 public:
  explicit Importer(const ImportOptions& options)
      : options_(options), vocabulary_(Vocabulary::standard()) {
    for (const auto& file : options.label_files) own_vocabulary_.extend(file, options.encoding);
    vocabulary_.extend(own_vocabulary_);
    for (const auto& file : options.covariate_files) {
      const CovariateTable& table = covariates_.emplace_back(file, options);
      if (table.size() == 0) fail_at(table.name(), 0, "it has no rows of covariates");
      for (const auto& warning : table.warnings()) summary_.warnings.add(warning, table.name());
      matched_.emplace_back(table.size());
    }
  }

  ImportSummary run(const FoundFiles& found, const Receiver& receive) && {
    summary_.add(found.summary);
    const Survey survey(found.files, options_, summary_);
    const size_t count = survey.subjects().size();
    parallel_in_order(count, options_.threads, [&](size_t i) -> Delivery {
      auto outcome =
          std::make_shared<Outcome>(attempt(survey.subjects()[i], survey.spool(), receive));
      return [&, i, outcome] {
        accept(survey.subjects()[i], *outcome);
        if (outcome->deliver) outcome->deliver();
        if (options_.progress) options_.progress(i + 1, count);
      };
    });
    report_unmatched_rows();
    if (summary_.recordings == 0 && !options_.subjects) fail_for_want_of_recordings(found.inputs);
    return std::move(summary_);
  }

 private:
  Outcome attempt(std::span<const Source> sources, const Spool& spool, const Receiver& receive) {
    try {
      return read_subject(sources, spool, receive);
    } catch (const InputError& error) {
      std::vector<Source> stored;
      std::ranges::copy_if(sources, std::back_inserter(stored), is_stored);
      // The output may replace the database, so what that has is never left out.
      if (!options_.skip_bad || stored.size() == sources.size()) throw;
      Outcome outcome = stored.empty() ? Outcome() : read_subject(stored, spool, receive);
      const std::string subject = shown(sources[0].subject);
      std::string cause = error.what();
      if (!stored.empty()) {
        cause += " (so " + subject + " stays as it was stored)";
      } else if (sources.size() > 1) {
        cause += " (so all of " + subject + " is left out)";
      }
      outcome.summary.skip(std::move(cause));
      return outcome;
    }
  }

  Part read_part(const Source& source, const Spool& spool, const Recording& known) {
    const Source::File& file = *source.file;
    if (!file.error.empty()) throw InputError(file.error);
    if (file.format == nullptr) return stored_part(source, own_vocabulary_);
    const std::filesystem::path path = file.path;
    Draft draft(file.path, options_, vocabulary_, known);
    draft.recording().sources.push_back(to_utf8(path.filename().native()));
    if (file.layout) {
      read_dealt_rows(*file.layout, spool, source.rows, draft);
    } else {
      file.format->read(draft);
      if (const auto name = BidsName::of_recording(path)) sidecars_.complete(draft, *name);
      ++draft.summary().files[std::string(file.format->name)];
    }
    return std::move(draft).finish();
  }

  Outcome read_subject(std::span<const Source> sources, const Spool& spool,
                       const Receiver& receive) {
    Outcome outcome;
    Recording recording{.subject = sources[0].subject};
    std::vector<Part> parts;
    bool scored = false;
    for (const Source& source : sources) {
      if (gives_way(source, sources, options_)) {
        outcome.summary.passed_over.add(
            "it is a second scoring: NSRR and Profusion XML hold the same night; see --prefer",
            source.file->path);
        continue;
      }
      Part& part = parts.emplace_back(read_part(source, spool, recording));
      const bool bare = part.recording.events.empty() && !part.recording.stated_length;
      if (source.file->format == &kEdfFormat) {
        scored |= source.file->named || !part.recording.events.empty();
      } else {
        scored |= !bare || part.summary.skipped.empty();
      }
      merge_facts(recording, part);
    }
    if (!scored) {
      pass_over(parts, outcome.summary);
      return outcome;
    }
    if (!recording.start) recording.start = options_.start_time;
    merge_events(recording, std::move(parts), options_, outcome.summary);
    for (const CovariateTable& table : covariates_) {
      outcome.covariate_rows.push_back(table.attach(recording, recording.subject));
    }
    take_census(recording, std::ranges::none_of(sources, is_stored), outcome.summary);
    try {
      outcome.deliver = receive(std::move(recording));
    } catch (const InputError& error) {
      fail_at(sources.back().file->path, 0, error.what());
    }
    return outcome;
  }

  // An unscored night would meet every criterion that asks for an absence.
  static void pass_over(const std::vector<Part>& parts, ImportSummary& summary) {
    for (const Part& part : parts) {
      for (const std::string& error : part.summary.skipped) summary.skip(error);
      if (!part.summary.skipped.empty()) continue;
      summary.passed_over.add("it has signals but no annotations; name it to import it", part.file);
    }
  }

  void accept(std::span<const Source> sources, const Outcome& outcome) {
    const std::string& subject = sources[0].subject;
    summary_.add(outcome.summary);
    auto table = covariates_.begin();
    for (size_t i = 0; i < outcome.covariate_rows.size(); ++i, ++table) {
      if (outcome.covariate_rows[i] == CovariateTable::kNoRow) {
        summary_.unmatched.add("recordings have no row in " + table->name(), subject);
        continue;
      }
      // A BIDS participant's sessions are meant to share a row.
      if (matched_[i][outcome.covariate_rows[i]] && !subject.starts_with("sub-")) {
        summary_.warnings.add("a row of " + table->name() + " went to more than one recording",
                              subject);
      }
      matched_[i][outcome.covariate_rows[i]] = true;
    }
  }

  void report_unmatched_rows() {
    if (options_.subjects) return;  // they most likely match in another share
    auto matched = matched_.begin();
    for (const CovariateTable& table : covariates_) {
      const std::string remark = "rows of " + table.name() + " match no recording";
      for (size_t row = 0; row < table.size(); ++row) {
        if (!(*matched)[row]) summary_.unmatched.add(remark, table.key(row));
      }
      ++matched;
    }
  }

  [[noreturn]] void fail_for_want_of_recordings(const std::vector<std::string>& inputs) const {
    constexpr size_t kReasonsShown = 10;
    std::string message = "no recordings were found in " + joined(inputs, kReasonsShown);
    std::vector<std::string> reasons = summary_.passed_over.lines();
    reasons.insert(reasons.begin(), summary_.skipped.begin(), summary_.skipped.end());
    reasons.resize(std::min(reasons.size(), kReasonsShown));
    for (const std::string& reason : reasons) message += "\n  " + reason;
    throw InputError(message);
  }

  const ImportOptions& options_;
  Vocabulary own_vocabulary_;  // the user's files alone
  Vocabulary vocabulary_;
  std::list<CovariateTable> covariates_;
  std::vector<std::vector<bool>> matched_;  // each table's rows
  BidsSidecars sidecars_;
  ImportSummary summary_;
};

// Databases that nothing is to change are taken a segment at a time.
bool can_adopt(const FoundFiles& found, const ImportOptions& options,
               const store::WriteOptions& writing) {
  return !found.files.empty() && std::ranges::all_of(found.files, &FoundFile::database) &&
         writing.indexed && options.covariate_files.empty() && options.label_files.empty() &&
         !options.split_channels && !options.start_time && !options.subjects &&
         options.prefer.empty() && !options.keep_both && !options.skip_bad;
}

ImportSummary adopt_all(const FoundFiles& found, store::Writer& writer) {
  ImportSummary summary = found.summary;
  for (const FoundFile& file : found.files) {
    const store::Database database = store::Database::open(file.path);
    writer.adopt(database);
    summary.recordings += database.size();
    ++summary.files["database"];
    for (const std::string& label : database.labels())
      summary.labels[label] += database.statistics(label).events;
  }
  return summary;
}

}  // namespace

ImportSummary read_recordings(Inputs inputs, const ImportOptions& options,
                              const std::function<void(Recording)>& deliver) {
  const auto receive = [&](Recording recording) -> Delivery {
    return [&, kept = std::move(recording)]() mutable { deliver(std::move(kept)); };
  };
  return Importer(options).run(search_files(inputs, options), receive);
}

ImportSummary write_recordings(const FoundFiles& found, const ImportOptions& options,
                               store::Writer& writer) {
  const auto receive = [&](Recording recording) -> Delivery {
    auto packed = std::make_shared<store::PackedRecording>(std::move(recording));
    return [&, packed] { writer.add(std::move(*packed)); };
  };
  return Importer(options).run(found, receive);
}

ImportSummary import_into(const std::filesystem::path& database, Inputs inputs,
                          const ImportOptions& options, const store::WriteOptions& writing) {
  store::Writer writer(database, writing);
  const FoundFiles found = search_files(inputs, options);
  ImportSummary summary = can_adopt(found, options, writing)
                              ? adopt_all(found, writer)
                              : write_recordings(found, options, writer);
  writer.commit();
  return summary;
}

}  // namespace qel::formats
