#include "runtime/import/step2_group_by_night.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>
#include <tuple>

#include "runtime/base/fault.h"
#include "runtime/base/parallel.h"
#include "runtime/formats/layouts/catalogue.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/readers/edf.h"
#include "runtime/formats/readers/sample_list.h"
#include "runtime/formats/table/cohort_table.h"
#include "runtime/import/naming.h"
#include "runtime/store/database.h"

namespace qel::importing {
namespace {

// Such a file must be read, as passing it over would leave a recording short of events.
bool is_named_as_annotations(const std::filesystem::path& file) {
  const std::optional<formats::BidsName> bids = formats::BidsName::of_recording(file);
  const std::string name = lower(file.filename().native());
  return (bids && bids->suffix == "events") ||
         is_one_of(formats::extension_of(file), {".annot", ".eannot"}) ||
         name.find("-nsrr.xml") != std::string::npos ||
         name.find("-profusion.xml") != std::string::npos;
}

bool is_other_bids_file(const std::filesystem::path& file) {
  const std::optional<formats::BidsName> name = formats::BidsName::parse(file);
  return name && name->entities.contains("sub") &&
         is_one_of(name->suffix,
                   {"channels", "electrodes", "coordsystem", "physio", "stim", "beh"});
}

// Only these would have added to a night's events.
bool may_hold_annotations(const std::filesystem::path& file) {
  return is_named_as_annotations(file) ||
         lower(file.filename().native()).find("hypno") != std::string::npos ||
         is_one_of(formats::extension_of(file), {".tsv", ".csv", ".txt", ".xml", ".jsonl"});
}

// Finds out what some files hold.
class Inspector {
 public:
  Inspector(const formats::ImportOptions& options, formats::Catalogue& catalogue,
            formats::Spool& spool, Survey::Depth depth)
      : options_(options), catalogue_(catalogue), spool_(spool), depth_(depth) {}

  // `subject` is given for a file of a sample list.
  void inspect(const FoundFile& found, const std::string& subject = {}) {
    auto file = std::make_shared<Source::File>();
    file->path = found.path;
    file->named = found.named;
    file->options = options_.for_file(found.path);
    const size_t before = sources.size();
    try {
      if (found.database) {
        add_database(file);
      } else {
        add_file(file, subject);
      }
    } catch (const InputError& error) {
      std::error_code ignored;
      if (std::filesystem::is_symlink(found.path, ignored) &&
          !std::filesystem::exists(found.path, ignored)) {
        add_unfetched(file, subject, kDangling);
      } else {
        add_failure(found.path, subject, error.what());
      }
    }
    if (found.subject.empty() || sources.size() != before + 1 || !sources.back().has_own_file())
      return;
    sources.back().subject = found.subject;
    sources.back().settled = true;
  }

  std::vector<Source> sources;
  std::set<std::string> listed;  // the identities of the files that sample lists name
  formats::ImportSummary summary;

 private:
  static constexpr std::string_view kDangling = "it is a link to nothing, or no ordinary file";

  void add_unfetched(const std::shared_ptr<Source::File>& file, const std::string& subject,
                     std::string_view reason) {
    summary.passed_over.add(reason, file->path);
    if (!may_hold_annotations(file->path) || is_other_bids_file(file->path)) return;
    file->unfetched = true;
    sources.push_back({subject.empty() ? formats::subject_of(file->path) : subject, file});
  }

  void add_failure(const std::string& path, const std::string& subject, std::string error) {
    auto file = std::make_shared<Source::File>();
    file->path = path;
    file->error = std::move(error);
    sources.push_back({subject.empty() ? formats::subject_of(path) : subject, std::move(file)});
  }

  void add_file(const std::shared_ptr<Source::File>& file, const std::string& subject) {
    const std::filesystem::path path = file->path;
    const bool one_night = is_named_as_annotations(path);
    if (one_night && depth_ == Survey::Depth::kSubjects && options_.layout_files.empty()) {
      sources.push_back({subject.empty() ? formats::subject_of(path) : subject, file});
      return;
    }
    const bool required = file->named || one_night;
    std::error_code ignored;
    if (!required && !std::filesystem::is_regular_file(path, ignored)) {
      add_unfetched(file, subject, kDangling);
      return;
    }
    if (!required && is_other_bids_file(path)) {
      summary.passed_over.add("it is a BIDS file of another kind than events", file->path);
      return;
    }
    const formats::Probe probe(path, file->options ? *file->options : options_);
    if (formats::is_pointer(probe.text)) {
      add_unfetched(file, subject, "it only points to content that was never fetched");
      return;
    }
    file->reading = catalogue_.choose(probe);
    if (file->reading && !choose_by_layout(*file)) return;
    if (file->format == nullptr && subject.empty() && formats::is_sample_list(probe)) {
      // A list of checksums looks like a sample list, so a file must be named or end in .lst to be
      // one.
      if (file->named || probe.extension == ".lst") {
        summary.names_misled |= one_night;
        add_sample_list(path);
      } else {
        summary.passed_over.add("it lists files; name it if it is a Luna sample list", file->path);
      }
      return;
    }
    if (probe.edf) {
      formats::ByteSource bytes(path);
      file->has_signals = formats::read_edf_header(bytes).has_samples();
    }
    if (!file->reading) file->format = formats::format_of(probe);
    if (file->format == nullptr) {
      const bool broken = is_one_of(probe.extension, {".edf", ".bdf"}) ||
                          (probe.extension == ".xml" && trim(probe.text).empty());
      if (required || broken) fail_at(file->path, 0, formats::why_unclaimed(probe));
      summary.passed_over.add(formats::why_unclaimed(probe), file->path);
      summary.has_unread_text |= formats::may_need_layout(probe);
      return;
    }
    Source whole{subject.empty() ? formats::subject_of(path) : subject, file};
    if (file->reading && subject.empty()) name_by_layout(whole);
    const bool tabular =
        file->format == &formats::kTableFormat || file->format == &formats::kLayoutFormat;
    if (!tabular || !add_cohort_table(file, whole)) sources.push_back(std::move(whole));
  }

  // False if the layout passes the file over.
  bool choose_by_layout(Source::File& file) {
    const formats::Reading& reading = *file.reading;
    if (reading.layout().pass_over) {
      summary.passed_over.add(*reading.layout().pass_over, file.path);
      return false;
    }
    file.options = reading.options().for_file(file.path);
    if (!file.options) file.options = {file.reading, &reading.options()};
    file.format = reading.format(file.path, *file.options);
    return true;
  }

  static void name_by_layout(Source& source) {
    const Source::File& file = *source.file;
    auto [subject, session] = file.reading->naming(file.path, *file.options);
    source.settled = !subject.empty();
    source.folder_is_night = file.reading->layout().night_is_folder;
    if (!subject.empty()) source.subject = std::move(subject);
    if (!session.empty())
      source.ending = session.starts_with("ses-") ? '_' + session : "_ses-" + session;
  }

  // False if the table is one night's; `whole` then gets its session, if it has one.
  bool add_cohort_table(const std::shared_ptr<Source::File>& file, Source& whole) {
    const formats::ImportOptions& options = file->options ? *file->options : options_;
    const auto opened = file->reading
                            ? file->reading->table(file->path, options)
                            : std::make_unique<formats::TableFile>(file->path, options, false);
    if (!opened) return false;
    formats::TableFile& table = *opened;
    const bool has_subjects = table.layout().roles.has(formats::kSubject);
    if (!has_subjects && !table.layout().has_sessions()) return false;
    const std::string_view person =
        whole.subject.starts_with("sub-") ? whole.subject : formats::without_content(whole.subject);
    std::vector<formats::SubjectRows> dealt = formats::deal_rows(
        table, options, spool_, summary, person.empty() ? whole.subject : person);
    if (!has_subjects &&
        std::ranges::count_if(dealt, [](const auto& rows) { return !rows.ending.empty(); }) < 2) {
      for (const formats::SubjectRows& rows : dealt)
        whole.ending = std::max(whole.ending, rows.ending);
      return false;
    }
    summary.names_misled |= is_named_as_annotations(file->path);
    file->layout = std::make_unique<formats::TableLayout>(table.layout());
    if (dealt.empty()) {
      summary.passed_over.add("it has headings but no rows", file->path);
      return true;
    }
    ++summary.files[file->kind()];
    for (formats::SubjectRows& rows : dealt) {
      sources.push_back({.subject = std::move(rows.subject),
                         .file = file,
                         .rows = rows.last_chunk,
                         .ending = std::move(rows.ending)});
    }
    return true;
  }

  void add_sample_list(const std::filesystem::path& list) {
    for (const formats::ListedFile& entry : formats::read_sample_list(list, options_.encoding)) {
      std::error_code ignored;
      if (std::filesystem::exists(entry.file, ignored)) {
        const size_t before = sources.size();
        for (const FoundFile& file : search_files({&entry.file, 1}, options_).files) {
          listed.insert(identity_of(file.path));
          inspect({.path = file.path, .named = file.named}, entry.subject);
        }
        for (size_t i = before; i < sources.size(); ++i) sources[i].listed = true;
      } else if (entry.signals) {
        summary.warnings.add("a sample list names signal files that are not there",
                             entry.file.string());
      } else {
        add_failure(entry.file.string(), entry.subject,
                    placed(list.string(), entry.line, entry.file.string() + " is not there"));
      }
    }
    ++summary.files["Luna sample list"];
  }

  void add_database(const std::shared_ptr<Source::File>& file) {
    const store::Database database = store::Database::open(file->path);
    file->segments.assign(database.segments().begin(), database.segments().end());
    for (uint32_t s = 0; s < file->segments.size(); ++s) {
      for (uint32_t r = 0; r < file->segments[s].size(); ++r) {
        sources.push_back({std::string(file->segments[s].subject(r)), file, {}, s, r});
      }
    }
    ++summary.files["database"];
  }

  const formats::ImportOptions& options_;
  formats::Catalogue& catalogue_;
  formats::Spool& spool_;
  Survey::Depth depth_;
};

// Signals come before annotations, which may need their start time.
bool is_read_before(const Source& a, const Source& b) {
  const auto order = [](const Source& source) {
    const Source::File& file = *source.file;
    return std::tuple(file.format == nullptr ? 0 : 1 + formats::reading_order(file.format),
                      !file.has_signals, file.reading ? file.reading->rank() : 0,
                      std::string_view(file.path), std::string_view(source.ending));
  };
  return a.subject == b.subject ? order(a) < order(b) : a.subject < b.subject;
}

}  // namespace

std::string Source::File::kind() const {
  const bool by_layout = reading && !reading->layout().rows.empty();
  return by_layout ? reading->layout().name : std::string(format->name);
}

Survey::Survey(std::span<const FoundFile> files, const formats::ImportOptions& options,
               formats::ImportSummary& summary, Depth depth)
    : spool_(options.table_memory) {
  // Most files take so little time that handing each to a thread would cost as much.
  const size_t step = std::clamp<size_t>(files.size() / 256, 1, 16);
  std::set<std::string> listed;
  formats::Catalogue catalogue(options);
  parallel_in_order((files.size() + step - 1) / step, options.threads, [&](size_t i) -> Delivery {
    auto inspector = std::make_shared<Inspector>(options, catalogue, spool_, depth);
    for (const FoundFile& file : files.subspan(i * step) | std::views::take(step)) {
      if (options.progress) options.progress(0, 0);
      inspector->inspect(file);
    }
    return [&, inspector] {
      for (Source& source : inspector->sources) {
        if (!source.file->error.empty() && !options.skip_bad)
          throw UnreadableInput(source.file->error);
        sources_.push_back(std::move(source));
      }
      listed.merge(inspector->listed);
      summary.add(inspector->summary);
    };
  });
  // A sample list has the last word on whose a file is.
  std::erase_if(sources_, [&](const Source& source) {
    return !source.listed && !listed.empty() && listed.contains(identity_of(source.file->path));
  });
  name_nights(sources_, options, summary);
  std::erase_if(sources_, [&](const Source& source) {
    return options.subjects && !options.subjects->contains(source.subject);
  });
  std::ranges::sort(sources_, is_read_before);
  for (auto first = sources_.begin(); first != sources_.end();) {
    const auto last = std::find_if(first, sources_.end(), [&](const Source& source) {
      return source.subject != first->subject;
    });
    doubt_namesakes({first, last}, options);
    subjects_.emplace_back(first, last);
    first = last;
  }
}

}  // namespace qel::importing
