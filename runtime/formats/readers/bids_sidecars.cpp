#include "runtime/formats/readers/bids_sidecars.h"

#include <algorithm>

#include "runtime/base/fault.h"
#include "runtime/formats/text/json.h"
#include "runtime/formats/text/row_reader.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {
namespace {

// From the data set's root down to the file's own folder.
std::vector<std::filesystem::path> bids_folders(const std::filesystem::path& file) {
  constexpr size_t kDeepest = 3;  // sub-01/ses-1/eeg
  std::vector<std::filesystem::path> folders = {
      std::filesystem::absolute(file).lexically_normal().parent_path()};
  while (folders.size() <= kDeepest) {
    const bool of_subject = folders[0].filename().native().starts_with("sub-");
    folders.insert(folders.begin(), folders[0].parent_path());
    if (of_subject) return folders;
  }
  return {folders.back()};
}

bool same_entity(const BidsName& a, const BidsName& b, const std::string& key) {
  return lower(a.entity(key)) == lower(b.entity(key));
}

// Events that name no device, or a scoring in place of one, belong to the signals of any.
bool describes(const BidsName& sidecar, const BidsName& file) {
  return std::ranges::all_of(sidecar.entities, [&](const auto& entity) {
    if (same_entity(sidecar, file, entity.first)) return true;
    if (!sidecar.names_signals() || !is_one_of(entity.first, {"acq", "recording"})) return false;
    const std::string own = file.entity(entity.first);
    return !file.names_signals() &&
           (own.empty() || names_scorer(own) ||
            (names_content(own) && !is_one_of(lower(own), {"psg", "eeg", "resp", "flow"})));
  });
}

// Among those that describe a file, a higher number is more its own.
size_t closeness(const BidsName& sidecar, const BidsName& file) {
  return std::ranges::count_if(sidecar.entities, [&](const auto& entity) {
    return same_entity(sidecar, file, entity.first);
  });
}

// Nothing if it was never fetched.
std::optional<std::string> fetched_text(const std::filesystem::path& file, Draft& draft) {
  std::error_code ignored;
  if (std::filesystem::exists(file, ignored)) {
    std::string text = TextSource(file, draft.options().encoding).read_all();
    if (!is_pointer(text)) return text;
  }
  draft.doubt(kUnfetched, file.string());
  return std::nullopt;
}

Json read_json(const std::filesystem::path& file, Draft& draft) {
  try {
    return Json::parse(fetched_text(file, draft).value_or("{}"));
  } catch (const Fault& fault) {
    fail_at(file.string(), 0, fault.what());
  }
}

// Lists of channels are parted by commas or bars, whichever mark the data set has for them.
void read_delimiter(const Json& sidecar, Draft& draft) {
  const Json* column = sidecar.find("channel");
  const Json* delimiter = column == nullptr ? nullptr : column->find("Delimiter");
  if (delimiter == nullptr || delimiter->text.size() != 1 || delimiter->text == "|") return;
  Recording& recording = draft.recording();
  for (Attribute& attribute : recording.attributes) {
    if (attribute.name != Draft::kChannelName || attribute.text == Attribute::kNumber) continue;
    std::string channels = recording.texts[attribute.text];
    std::ranges::replace(channels, delimiter->text[0], ',');
    attribute.text = draft.text(channels);
  }
}

// For a label that is a word, a level is a sentence about it. Only codes are looked up.
void read_levels(const Json& sidecar, Conventions& conventions) {
  const Json* column = sidecar.find(conventions.label_column);
  const Json* levels = column == nullptr ? nullptr : column->find("Levels");
  if (levels == nullptr) return;
  conventions.codes.clear();
  for (const Json& level : levels->children) {
    const Json* description = level.find("Description");
    const std::string_view meaning = trim((description == nullptr ? level : *description).text);
    const std::optional<Rational> code = Rational::parse(level.name);
    if (meaning.empty() || meaning.size() > kLongestName) continue;
    if (code) conventions.codes[code->to_string()] = meaning;
  }
}

void read_recording_duration(const std::filesystem::path& file, Draft& draft) {
  const Json sidecar = read_json(file, draft);
  const Json* duration = sidecar.find("RecordingDuration");
  if (duration == nullptr || is_missing(duration->text)) return;
  const std::optional<Rational> seconds = parse_seconds(duration->text);
  if (!seconds || *seconds < 0 || *seconds > INT32_MAX) {
    fail_at(file.string(), 0,
            "RecordingDuration is " + shown(duration->text) + ", which is not a number of seconds");
  }
  draft.recording().stated_length = seconds;
}

void read_scans(const std::filesystem::path& file, const BidsName& name, Draft& draft) {
  const std::string text = fetched_text(file, draft).value_or("");
  RowReader rows(text, '\t');
  if (!rows.next()) return;
  const auto column = [&](std::string_view heading) {
    return static_cast<size_t>(std::ranges::find(rows.fields(), heading) - rows.fields().begin());
  };
  const size_t names = column("filename");
  const size_t times = column("acq_time");
  size_t best = 0;
  std::string best_time;
  while (rows.next()) {
    const std::optional<BidsName> scan = BidsName::of_recording(rows.field(names));
    const std::string_view time = rows.field(times);
    if (!scan || !describes(*scan, name) || is_missing(time)) continue;
    const size_t fit = closeness(*scan, name);
    // Events that name no device may count from the start of any.
    if (fit == best && time != best_time) draft.conventions.keeps_origin = true;
    if (fit <= best) continue;
    best = fit;
    best_time = time;
    draft.conventions.keeps_origin = false;
    if (const std::optional<ZonedStart> start =
            parse_zoned_start(time, draft.options().date_order)) {
      draft.note_scan(*start);
    } else if (!parse_date(time)) {
      fail_at(file.string(), rows.line(),
              "acq_time is " + shown(time) + ", which is not a date and time");
    }
  }
}

// The units that the JSON file beside a table gives its columns.
void read_units(const std::filesystem::path& file, CovariateTable& table, Draft& draft) {
  const std::filesystem::path sidecar = std::filesystem::path(file).replace_extension(".json");
  std::error_code ignored;
  if (!std::filesystem::exists(sidecar, ignored)) return;
  try {
    const std::string text = TextSource(sidecar, draft.options().encoding).read_all();
    for (const Json& column : Json::parse(text).children) {
      if (const Json* units = column.find("Units")) table.state_unit(column.name, units->text);
    }
  } catch (const Fault&) {
    draft.warn(sidecar.filename().string() + " is not valid JSON, so its units were not checked");
  }
}

// Null if it was never fetched.
std::shared_ptr<const CovariateTable> read_covariates(const std::filesystem::path& file,
                                                      const std::string& key, Draft& draft) {
  std::error_code ignored;
  if (std::filesystem::file_size(file, ignored) + 1 <= kProbeBytes && !fetched_text(file, draft))
    return nullptr;
  auto table = std::make_shared<CovariateTable>(file, draft.options(), key);
  read_units(file, *table, draft);
  return table;
}

}  // namespace

bool is_bids_sidecar(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  if (extension != ".json" && extension != ".tsv") return false;
  if (file.filename() == "dataset_description.json") return true;
  const std::optional<BidsName> name = BidsName::parse(file);
  if (!name) return false;
  if (name->suffix == "participants") return true;
  if (name->suffix == "scans" || name->suffix == "sessions") return name->entities.contains("sub");
  const bool has_bids_key = std::ranges::any_of(name->entities, [](const auto& entity) {
    return is_one_of(entity.first, {"sub", "ses", "task", "acq", "run"});
  });
  return extension == ".json" && has_bids_key &&
         (name->suffix == "events" || name->names_signals());
}

std::shared_ptr<const BidsSidecars::Listing> BidsSidecars::list(
    const std::filesystem::path& folder) {
  {
    const std::scoped_lock lock(mutex_);
    const auto found = large_listings_.find(folder.native());
    if (found != large_listings_.end()) return found->second;
  }
  auto listing = std::make_shared<Listing>();
  size_t entries = 0;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
    ++entries;
    const std::filesystem::path& file = entry.path();
    const std::optional<BidsName> name = BidsName::parse(file);
    const bool explains = name && names_content(name->suffix) && extension_of(file) == ".json" &&
                          (name->suffix == "events" || !name->entities.empty());
    if (name && (is_bids_sidecar(file) || explains)) {
      (*listing)[name->entity("sub")].push_back({*name, file});
    }
  }
  constexpr size_t kLargeFolder = 50;
  if (entries > kLargeFolder) {
    const std::scoped_lock lock(mutex_);
    large_listings_.emplace(folder.native(), listing);
  }
  return listing;
}

std::vector<BidsSidecars::Sidecar> BidsSidecars::applicable(const std::filesystem::path& file,
                                                            const BidsName& name) {
  std::vector<Sidecar> found;
  for (const std::filesystem::path& folder : bids_folders(file)) {
    const std::shared_ptr<const Listing> listing = list(folder);
    const auto farther = static_cast<ptrdiff_t>(found.size());
    for (const std::string& subject : {std::string(), name.entity("sub")}) {
      const auto sidecars = listing->find(subject);
      if (sidecars == listing->end()) continue;
      std::ranges::copy_if(sidecars->second, std::back_inserter(found),
                           [&](const Sidecar& sidecar) { return describes(sidecar.name, name); });
    }
    std::ranges::sort(found.begin() + farther, found.end(), {}, [&](const Sidecar& sidecar) {
      return std::pair(closeness(sidecar.name, name), sidecar.file.native());
    });
  }
  return found;
}

std::shared_ptr<const CovariateTable> BidsSidecars::participants(const std::filesystem::path& file,
                                                                 Draft& draft) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const CovariateTable>& table = participants_[file.native()];
  if (!table) table = read_covariates(file, "participant_id", draft);
  return table;
}

void BidsSidecars::complete(Draft& draft, const std::filesystem::path& own, const BidsName& name) {
  const bool of_signals = name.names_signals() && own == draft.file();
  for (const auto& [kind, file] : applicable(own, name)) {
    const bool json = extension_of(file) == ".json";
    if (!json && kind.suffix == "participants") {
      if (const auto table = participants(file, draft))
        table->attach(draft.recording(), name.subject(),
                      draft.known().sources.empty() ? &draft.summary() : nullptr);
    } else if (!json && kind.suffix == "sessions") {
      const auto table = read_covariates(file, "session_id", draft);
      if (table) table->attach(draft.recording(), "ses-" + name.entity("ses"));
    } else if (!json && kind.suffix == "scans") {
      read_scans(file, name, draft);
    } else if (json && !of_signals && kind.suffix == "events") {
      const Json sidecar = read_json(file, draft);
      read_levels(sidecar, draft.conventions);
      read_delimiter(sidecar, draft);
    } else if (json && !of_signals && kind.names_signals()) {
      read_recording_duration(file, draft);  // a signal file knows its own length
    } else if (json && !of_signals && kind.suffix == name.suffix) {
      read_levels(read_json(file, draft), draft.conventions);
    }
  }
}

}  // namespace qel::formats
