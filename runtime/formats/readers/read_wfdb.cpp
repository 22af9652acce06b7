// WFDB annotations, with the ways in which PhysioNet's sleep databases use their notes.
#include <algorithm>
#include <array>
#include <map>

#include "runtime/base/fault.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/readers/format.h"
#include "runtime/formats/readers/wfdb.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {
namespace {

constexpr FindingKind kUnpairedMark = {
    "unpaired_mark", "a mark that opens or closes an event, and has no partner",
    "Check the file: such a mark is kept as a point", Bearing::kEvents};
constexpr FindingKind kEventsByEpoch = {
    "events_by_epoch", "events that are scored only by their epoch, and so fill it",
    "Count them, but do not rely on their times or lengths", Bearing::kLabel};

std::string all_bytes(const std::filesystem::path& file) {
  ByteSource source(file);
  std::string bytes;
  while (source.append_to(bytes, kMebibyte) > 0) {
    if (bytes.size() > kLargestDocument) throw Fault("it is past the limit of 64 MiB");
  }
  return bytes;
}

// RECORD.hea goes with RECORD.ANNOTATOR.
std::filesystem::path header_path(std::filesystem::path file) {
  if (file.extension() == ".gz") file.replace_extension();
  return file.replace_extension(".hea");
}

std::optional<WfdbHeader> header_beside(const std::filesystem::path& file) {
  const std::filesystem::path path = header_path(file);
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
  const std::string text = TextSource(path, "").read_all();
  // Git LFS and git-annex leave such a text in place of a file that was not fetched.
  if (text.starts_with("version https://") || text.starts_with("/annex/")) return std::nullopt;
  try {
    return WfdbHeader::parse(text);
  } catch (const Fault& fault) {
    fail_at(path.string(), 0, fault.what());
  }
}

// The format has no signature, and its extension is the annotator's choice.
bool claims_wfdb(const Probe& probe) {
  if (!probe.binary && probe.text.find('\0') == std::string::npos) return false;
  if (is_one_of(probe.extension, {".arousal", ".apn", ".st", ".atr"})) return true;
  if (is_one_of(probe.extension, {".dat", ".mat"})) return false;
  constexpr size_t kTellingBytes = 32;
  std::string start;
  ByteSource(probe.file).append_to(start, kTellingBytes);
  if (WfdbMarks::states_frequency(start)) return true;
  const std::optional<WfdbHeader> header = header_beside(probe.file);
  if (!header || std::ranges::count(header->signal_files, probe.file.filename().string()) > 0) {
    return false;
  }
  try {
    // Beats alone score nothing of the night.
    const std::string bytes = all_bytes(probe.file);
    return std::ranges::any_of(WfdbMarks::parse(bytes).marks,
                               [](const WfdbMark& mark) { return !mark.note.empty(); });
  } catch (const Fault&) {
    return false;
  }
}

// The notes of the MIT-BIH Polysomnographic Database, such as "2 LA HA".
struct EpochCode {
  std::string_view code;
  std::string_view label;
  bool with_arousal = false;
};
constexpr std::array<EpochCode, 8> kEpochStages = {{{"W", "Stage W"},
                                                    {"1", "Stage 1"},
                                                    {"2", "Stage 2"},
                                                    {"3", "Stage 3"},
                                                    {"4", "Stage 4"},
                                                    {"R", "Stage R"},
                                                    {"MT", "Movement time"},
                                                    {"M", "Movement time"}}};
constexpr std::array<EpochCode, 9> kEpochEvents = {{{"H", "HYPOP"},
                                                    {"HA", "HYPOP", true},
                                                    {"OA", "OA"},
                                                    {"X", "OA", true},
                                                    {"CA", "CA"},
                                                    {"CAA", "CA", true},
                                                    {"L", "LM"},
                                                    {"LA", "LM", true},
                                                    {"A", "AROUSAL"}}};

std::vector<std::string_view> words_of(std::string_view note) {
  std::vector<std::string_view> words = split(note, ' ');
  std::erase(words, "");
  return words;
}

class WfdbReader {
 public:
  WfdbReader(Draft& draft, std::vector<WfdbMark> marks, Rational frequency)
      : draft_(draft), marks_(std::move(marks)), frequency_(std::move(frequency)) {
    draft.conventions.short_stages = true;
    // Notes at one time keep their order in the file.
    std::ranges::sort(marks_, {},
                      [](auto& mark) { return std::pair(mark.sample, mark.note.data()); });
  }

  void read() {
    const std::string annotator = extension_of(draft_.file());
    for (const WfdbMark& mark : marks_) {
      const std::string note = to_utf8(mark.note, draft_.options().encoding);
      const std::string symbol = wfdb_symbol(mark.code);
      const Rational time = (mark.sample / frequency_).reduced();
      if (note.empty() && annotator == ".apn" && (symbol == "A" || symbol == "N")) {
        constexpr int64_t kMinute = 60;
        draft_.add(symbol == "A" ? "apnea_minute" : "normal_minute", time, time + kMinute);
      } else if (note.empty()) {
        draft_.add(is_wfdb_beat(mark.code) ? "beat" : "mark", time, time);
        draft_.attach_text(draft_.text("symbol"), symbol);
      } else if (symbol == "+" && note.starts_with('(')) {
        hold(rhythm_, "rhythm_" + note.substr(1), time);
      } else if (annotator != ".st" || !(add_epoch(note, time) || add_timed(note, time))) {
        add_note(note, time);
      }
    }
    finish();
  }

 private:
  struct Held {
    std::string label;
    Rational start;
  };

  // Ends what was held, and holds the next.
  void hold(Held& held, std::string label, const Rational& time) {
    if (!held.label.empty() && time > held.start) draft_.add(held.label, held.start, time);
    held = {std::move(label), time};
  }

  bool add_epoch(const std::string& note, const Rational& mark) {
    const std::vector<std::string_view> words = words_of(note);
    const auto* const stage = std::ranges::find(kEpochStages, words[0], &EpochCode::code);
    if (stage == kEpochStages.end()) return false;
    // The first epoch is marked at sample 1, since notes at sample 0 describe the file.
    const Rational start = mark * frequency_ == 1 ? 0 : mark;
    const Rational end = start + draft_.options().epoch_length();
    draft_.add(stage->label, start, end);
    for (const std::string_view word : std::span(words).subspan(1)) {
      // LLL is three leg movements.
      const bool run = word.find_first_not_of('L') == std::string_view::npos;
      const auto* const known = std::ranges::find(kEpochEvents, run ? "L" : word, &EpochCode::code);
      const EpochCode event = known == kEpochEvents.end() ? EpochCode{word, word} : *known;
      for (size_t i = 0; i < (run ? word.size() : 1); ++i) add_by_epoch(event.label, start, end);
      if (event.with_arousal) add_by_epoch("AROUSAL", start, end);
    }
    return true;
  }

  void add_by_epoch(std::string_view label, const Rational& start, const Rational& end) {
    draft_.add(label, start, end);
    if (by_epoch_.try_emplace(std::string(label)).second) {
      draft_.doubt(kEventsByEpoch, draft_.file(), std::string(label));
    }
  }

  // The notes of the CAP Sleep Database: an event, its duration, the stage and the channel.
  bool add_timed(const std::string& note, const Rational& start) {
    const std::vector<std::string_view> words = words_of(note);
    const std::optional<Rational> duration = parse_seconds(words.size() > 2 ? words[1] : "");
    if (!duration) return false;
    draft_.add(words[0], start, start + *duration);
    if (words.size() > 3) draft_.attach_text(Draft::kChannelName, words[3]);
    return true;
  }

  // "(x" opens an event and "x)" closes it. A stage lasts until the next.
  void add_note(const std::string& note, const Rational& time) {
    const bool opens = note.size() > 1 && note.starts_with('(') && !note.ends_with(')');
    const bool closes =
        note.size() > 1 && note.ends_with(')') && note.find('(') == std::string::npos;
    if (opens) {
      open_.emplace(note.substr(1), time);
    } else if (closes) {
      const std::string label = note.substr(0, note.size() - 1);
      const auto first = open_.lower_bound(label);
      if (first == open_.end() || first->first != label) return add_unpaired(label, time);
      draft_.add(label, first->second, time);
      open_.erase(first);
    } else if (names_stage(note)) {
      hold(stage_, note, time);
    } else {
      draft_.add(note, time, time);
    }
  }

  bool names_stage(const std::string& note) const {
    return is_stage(Vocabulary::standard().find_among_stages(note).value_or("")) ||
           draft_.options().stages.contains(note);
  }

  void add_unpaired(const std::string& label, const Rational& time) {
    draft_.add(label, time, time);
    if (std::exchange(unpaired_, true)) return;
    draft_.doubt(kUnpairedMark,
                 shown(label) + " at " + time.to_string() + " s in " + draft_.file());
  }

  void finish() {
    for (const auto& [label, start] : open_) add_unpaired(label, start);
    const std::optional<Rational> length = draft_.recording().stated_length
                                               ? draft_.recording().stated_length
                                               : draft_.known().stated_length;
    for (Held* held : {&stage_, &rhythm_}) {
      const bool within = length && *length > held->start;
      hold(*held, "", within ? *length : held->start + draft_.options().epoch_length());
    }
  }

  Draft& draft_;
  std::vector<WfdbMark> marks_;
  Rational frequency_;
  Held stage_;
  Held rhythm_;
  std::multimap<std::string, Rational> open_;
  TextMap<bool> by_epoch_;
  bool unpaired_ = false;
};

void read_wfdb(Draft& draft) {
  try {
    const std::string bytes = all_bytes(draft.file());
    WfdbMarks file = WfdbMarks::parse(bytes);
    const std::optional<WfdbHeader> header = header_beside(draft.file());
    if (!header && !file.frequency) {
      throw Fault("its times count samples, and their frequency is in " +
                  header_path(draft.file()).string() + ", which is not there");
    }
    if (header && header->length) check_time(*header->length);
    if (header) draft.recording().stated_length = header->length;
    if (header) draft.recording().start = header->start;
    WfdbReader(draft, std::move(file.marks), file.frequency ? *file.frequency : header->frequency)
        .read();
  } catch (const Fault& fault) {
    fail_at(draft.file(), 0, fault.what());
  }
}

}  // namespace

const Format kWfdbFormat = {"WFDB annotations", claims_wfdb, read_wfdb};

}  // namespace qel::formats
