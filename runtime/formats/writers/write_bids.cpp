// A BIDS derivative data set of events, with no signal files.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/formats/night/editing.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/night/plain_table.h"
#include "runtime/formats/table/headings.h"
#include "runtime/formats/text/clock.h"
#include "runtime/formats/text/numbers.h"
#include "runtime/formats/text/row_reader.h"
#include "runtime/formats/writers/exporting.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {
namespace {

constexpr std::string_view kDatasetDescription = R"({
  "Name": "Events exported by qel",
  "BIDSVersion": "1.9.0",
  "DatasetType": "derivative",
  "GeneratedBy": [{"Name": "qel"}]
}
)";

// Describes the columns for which BIDS suggests values. The validator would otherwise hold a column
// such as `sex` to those.
std::string described_columns(const std::vector<std::string>& names) {
  std::string entries;
  for (const std::string& name : names) {
    if (!is_one_of(name, {"age", "sex", "handedness", "species", "strain", "strain_rrid"}))
      continue;
    entries += fmt::format(R"({}"{}": {{"Description": "As in the study's own files"}})",
                           entries.empty() ? "" : ", ", name);
  }
  return '{' + entries + "}\n";
}

std::string alphanumeric(std::string text) {
  std::erase_if(text, [](char c) { return !is_letter(c) && !is_digit(c); });
  return text;
}

// A subject that came from BIDS keeps its entities.
BidsName bids_name_of(const std::string& subject) {
  BidsName name =
      BidsName::of_recording(subject + "_events.tsv").value_or(BidsName{{{"sub", subject}}});
  std::erase_if(name.entities,
                [](const auto& e) { return !is_one_of(e.first, {"sub", "ses", "task", "run"}); });
  for (auto& entity : name.entities) entity.second = alphanumeric(entity.second);
  if (name.entity("sub").empty()) name.entities["sub"] = "x";
  name.entities.try_emplace("task", "sleep");
  return name;
}

std::string entities_of(const BidsName& name, std::initializer_list<std::string> keys,
                        char between) {
  std::string text;
  for (const std::string& key : keys) {
    if (name.entity(key).empty()) continue;
    if (!text.empty()) text += between;
    text += key + '-' + name.entity(key);
  }
  return text;
}

class BidsWriter {
 public:
  BidsWriter(const store::Database& database, const std::filesystem::path& folder)
      : covariates_(database.covariate_names()), folder_(folder) {
    folder_.append("dataset_description.json", kDatasetDescription);
    // BIDS has no place for the length of a recording whose signals are elsewhere.
    folder_.append(".bidsignore", "*_eeg.json\n");
    folder_.append("participants.json", described_columns(covariates_));
    std::string headings = "participant_id";
    for (const std::string& name : covariates_) append_tsv(headings, name);
    folder_.append("participants.tsv", headings + '\n');
  }

  void write(const EventList& list) {
    const Recording& recording = list.recording();
    const BidsName name = bids_name_of(recording.subject);
    const std::string stem = entities_of(name, {"sub", "ses", "task", "run"}, '_');
    const bool tasked = recording.subject.find("_task-") != std::string::npos;
    folder_.claim(tasked ? stem : subject_of(stem + "_events.tsv"), recording.subject);
    const std::filesystem::path session = entities_of(name, {"sub", "ses"}, '/');
    folder_.append(session / "eeg" / (stem + "_events.tsv"), events(list));
    if (recording.stated_length) {
      folder_.append(session / "eeg" / (stem + "_eeg.json"),
                     fmt::format("{{\n  \"TaskName\": \"{}\",\n  \"RecordingDuration\": {}\n}}\n",
                                 name.entity("task"),
                                 folder_.seconds(*recording.stated_length, recording.subject)));
    }
    if (recording.start) {
      const auto scans = session / (entities_of(name, {"sub", "ses"}, '_') + "_scans.tsv");
      if (!folder_.has(scans)) folder_.append(scans, "filename\tacq_time\n");
      const StartTime start{recording.start->time_of_day,
                            recording.start->day.value_or(kWithheldDay)};
      folder_.append(scans, fmt::format("eeg/{}_events.tsv\t{}\n", stem, to_iso(start)));
    }
    add_participant("sub-" + name.entity("sub"), recording);
    folder_.note_closed_ends(recording);
  }

  Remarks finish() {
    folder_.commit();
    return folder_.losses;
  }

 private:
  // Adds a tab and the field. The validator takes no tab or line end in one, even in quotes.
  void append_tsv(std::string& row, std::string_view text) {
    row += '\t';
    if (parse_quantity(text)) {
      row += text;
      return;
    }
    std::string field(text.empty() ? "n/a" : text);
    if (field.find_first_of("\t\r\n") != std::string::npos) {
      std::ranges::replace_if(
          field, [](char c) { return c == '\t' || c == '\r' || c == '\n'; }, ' ');
      folder_.losses.add("texts had a tab or line end replaced by a space", field);
    }
    append_field(row, field, '\t');
  }

  std::string events(const EventList& list) {
    const Recording& recording = list.recording();
    std::map<std::string, std::string> fields;
    for (const Attribute& attribute : recording.attributes) fields[recording.texts[attribute.name]];
    std::string text = "onset\tduration\ttrial_type";
    for (const auto& field : fields) append_tsv(text, heading_of(field.first));
    text += '\n';
    const auto add_row = [&](const Rational& start, const Rational& end, std::string_view label) {
      text += folder_.seconds(start, recording.subject) + '\t' +
              folder_.seconds(end - start, recording.subject);
      append_tsv(text, label);
      for (auto& field : fields) append_tsv(text, std::exchange(field.second, ""));
      text += '\n';
    };
    if (!recording.gaps.empty()) {
      for (const Gap& piece : list.covered()) add_row(piece.start, piece.end, kRecordingLabel);
    }
    for (const uint32_t index : list.order()) {
      for (const Attribute& attribute : list.attributes(index)) {
        fields[recording.texts[attribute.name]] = list.text(attribute);
      }
      const Event& event = recording.events[index];
      add_row(event.start, event.end, list.spelling(event));
    }
    return text;
  }

  // An attribute must not pass for the label, a time, or another column that BIDS defines.
  static std::string heading_of(const std::string& name) {
    const bool taken =
        is_one_of(name, {"onset", "duration", "trial_type", "response_time", "stim_file", "HED"}) ||
        Roles({name}, {}).has(kEnd);
    return taken ? std::string(kAttributePrefix) + name : heading_of_attribute(name);
  }

  void add_participant(const std::string& participant, const Recording& recording) {
    std::map<std::string_view, std::string> values;
    for (const auto& [name, value] : recording.covariates) values[name] = text_of_value(value);
    std::string row = participant;
    for (const std::string& name : covariates_) append_tsv(row, values[name]);
    const auto [place, added] = participants_.try_emplace(participant, TextHash()(row));
    if (added) {
      folder_.append("participants.tsv", row + '\n');
    } else if (place->second != TextHash()(row)) {
      folder_.losses.add("recordings took the covariates of their participant's first",
                         recording.subject);
    }
  }

  std::vector<std::string> covariates_;
  OutputFolder folder_;
  std::map<std::string, size_t> participants_;  // the hash of each one's row
};

}  // namespace

Remarks write_bids(const store::Database& database, const std::filesystem::path& folder,
                   const std::function<void()>& poll) {
  BidsWriter writer(database, folder);
  for (const store::Segment& segment : database.segments()) {
    for (size_t i = 0; i < segment.size(); ++i) {
      poll();
      writer.write(EventList(segment.read(i)));
    }
  }
  return writer.finish();
}

}  // namespace qel::formats
