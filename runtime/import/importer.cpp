#include "runtime/import/importer.h"

#include <algorithm>
#include <list>
#include <memory>

#include "runtime/base/fault.h"
#include "runtime/base/parallel.h"
#include "runtime/formats/table/covariates.h"
#include "runtime/import/step3_read_night.h"
#include "runtime/import/step5_count.h"
#include "runtime/import/unused_options.h"

namespace qel::importing {
namespace {

// What became of one subject.
struct Outcome {
  Delivery deliver;  // unless there is no recording
  formats::ImportSummary summary;
  std::vector<size_t> covariate_rows;  // in each table
};

bool is_stored(const Source& source) { return !source.file->segments.empty(); }

// Called on any thread. What it returns is called in the order of the subjects.
using Receiver = std::function<Delivery(Recording)>;

class Importer {
 public:
  explicit Importer(const formats::ImportOptions& options) : options_(options), reader_(options) {
    for (const auto& file : options.covariate_files) {
      const formats::CovariateTable& table = covariates_.emplace_back(file, options);
      if (table.size() == 0) fail_at(table.name(), 0, "it has no rows of covariates");
      for (const auto& warning : table.warnings()) summary_.warnings.add(warning, table.name());
      matched_.emplace_back(table.size());
    }
  }

  formats::ImportSummary run(const FoundFiles& found, const Receiver& receive) && {
    summary_.add(found.summary);
    const Survey survey(found.files, options_, summary_);
    const size_t count = survey.subjects().size();
    for (formats::CovariateTable& table : covariates_) {
      for (const std::span<const Source> night : survey.subjects()) table.expect(night[0].subject);
    }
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
    if (!options_.subjects) note_unused_options(found, options_, summary_);
    if (summary_.recordings == 0 && !options_.subjects && !options_.may_find_nothing)
      fail_for_want_of_recordings(found.inputs);
    return std::move(summary_);
  }

 private:
  Outcome attempt(std::span<const Source> sources, const formats::Spool& spool,
                  const Receiver& receive) {
    try {
      return read_subject(sources, spool, receive);
    } catch (const InputError& error) {
      std::vector<Source> stored;
      std::ranges::copy_if(sources, std::back_inserter(stored), is_stored);
      // Recordings that come from a database are never skipped, as the output may replace it.
      if (stored.size() == sources.size()) throw;
      if (!options_.skip_bad) throw UnreadableInput(error.what());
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

  Outcome read_subject(std::span<const Source> sources, const formats::Spool& spool,
                       const Receiver& receive) {
    Outcome outcome;
    std::optional<Recording> read = reader_.read(sources, spool, outcome.summary);
    if (!read) return outcome;
    Recording& recording = *read;
    for (const formats::CovariateTable& table : covariates_) {
      outcome.covariate_rows.push_back(
          table.attach(recording, recording.subject, &outcome.summary));
    }
    take_census(recording, std::ranges::none_of(sources, is_stored), outcome.summary);
    try {
      outcome.deliver = receive(std::move(recording));
    } catch (const InputError& error) {
      fail_at(sources.back().file->path, 0, error.what());
    }
    return outcome;
  }

  void accept(std::span<const Source> sources, const Outcome& outcome) {
    const std::string& subject = sources[0].subject;
    summary_.add(outcome.summary);
    auto table = covariates_.begin();
    for (size_t i = 0; i < outcome.covariate_rows.size(); ++i, ++table) {
      if (outcome.covariate_rows[i] == formats::CovariateTable::kNoRow) {
        summary_.unmatched.add("recordings have no row in " + table->name(), subject);
        continue;
      }
      matched_[i][outcome.covariate_rows[i]] = true;
    }
  }

  void report_unmatched_rows() {
    if (options_.subjects) return;  // they most likely match in another share
    auto matched = matched_.begin();
    for (const formats::CovariateTable& table : covariates_) {
      const std::string remark = "rows of " + table.name() + " match no recording";
      for (size_t row = 0; row < table.size(); ++row) {
        if (!(*matched)[row]) summary_.unmatched.add(remark, table.key(row));
      }
      if (summary_.recordings > 0 && std::ranges::count(*matched, true) == 0)
        warn_of_wrong_key(table);
      ++matched;
    }
  }

  void warn_of_wrong_key(const formats::CovariateTable& table) {
    summary_.warnings.add("no row matches any recording by " + table.key_column() +
                              ", whose first key is " + shown(table.key(0)) +
                              "; name the column that has the subjects' names with --key COLUMN",
                          table.name());
  }

  [[noreturn]] void fail_for_want_of_recordings(const std::vector<std::string>& inputs) const {
    constexpr size_t kReasonsShown = 10;
    std::string message = "no recordings were found in " + joined(inputs, kReasonsShown);
    std::vector<std::string> reasons = summary_.passed_over.lines();
    reasons.insert(reasons.begin(), summary_.skipped.begin(), summary_.skipped.end());
    reasons.resize(std::min(reasons.size(), kReasonsShown));
    for (const std::string& reason : reasons) message += "\n  " + reason;
    throw UnreadableInput(message);
  }

  const formats::ImportOptions& options_;
  SubjectReader reader_;
  std::list<formats::CovariateTable> covariates_;
  std::vector<std::vector<bool>> matched_;  // each table's rows
  formats::ImportSummary summary_;
};

// Databases that nothing is to change are taken a segment at a time.
bool can_adopt(const FoundFiles& found, const formats::ImportOptions& options,
               const store::WriteOptions& writing) {
  return !found.files.empty() && std::ranges::all_of(found.files, &FoundFile::database) &&
         writing.indexed && options.covariate_files.empty() && options.label_files.empty() &&
         !options.split_channels && !options.start_time && !options.subjects &&
         options.prefer.empty() && flags_that_may_idle(options).empty() && options.scoped.empty() &&
         !options.keep_both && !options.skip_bad;
}

formats::ImportSummary adopt_all(const FoundFiles& found, store::Writer& writer) {
  formats::ImportSummary summary = found.summary;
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

formats::ImportSummary read_recordings(Inputs inputs, const formats::ImportOptions& options,
                                       const std::function<void(Recording)>& deliver) {
  return read_recordings(search_files(inputs, options), options, deliver);
}

formats::ImportSummary read_recordings(const FoundFiles& found,
                                       const formats::ImportOptions& options,
                                       const std::function<void(Recording)>& deliver) {
  const auto receive = [&](Recording recording) -> Delivery {
    return [&, kept = std::move(recording)]() mutable { deliver(std::move(kept)); };
  };
  return Importer(options).run(found, receive);
}

formats::ImportSummary write_recordings(const FoundFiles& found,
                                        const formats::ImportOptions& options,
                                        store::Writer& writer) {
  const auto receive = [&](Recording recording) -> Delivery {
    auto packed = std::make_shared<store::PackedRecording>(std::move(recording));
    return [&, packed] { writer.add(std::move(*packed)); };
  };
  formats::ImportSummary summary = Importer(options).run(found, receive);
  for (const FoundFile& file : found.files) {
    try {
      if (file.database) writer.inherit(store::Database::open(file.path).notes());
    } catch (const InputError&) {
      if (!options.skip_bad) throw;  // else it is among those skipped
    }
  }
  writer.note({summary.study_findings});
  return summary;
}

formats::ImportSummary import_into(const std::filesystem::path& database, Inputs inputs,
                                   const formats::ImportOptions& options,
                                   const store::WriteOptions& writing, const Review& review) {
  store::Writer writer(database, writing);
  const FoundFiles found = search_files(inputs, options);
  for (const FoundFile& file : found.files) {
    // To skip the database that is being replaced would erase it, so its faults are thrown here.
    std::error_code ignored;
    if (file.database && options.skip_bad &&
        std::filesystem::equivalent(file.path, database, ignored)) {
      store::Database::open(file.path);
    }
  }
  formats::ImportSummary summary = can_adopt(found, options, writing)
                                       ? adopt_all(found, writer)
                                       : write_recordings(found, options, writer);
  if (review) review(summary);
  writer.commit();
  return summary;
}

}  // namespace qel::importing
