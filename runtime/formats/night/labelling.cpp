#include "runtime/formats/night/labelling.h"

#include <algorithm>
#include <ranges>
#include <span>

#include "runtime/base/fault.h"
#include "runtime/formats/night/editing.h"

namespace qel::formats {
namespace {

constexpr FindingKind kStagesAsAttribute = {
    "stages_as_attribute", "a column of stages that was taken for an attribute",
    "Import the hypnogram too or, if the rows are its epochs, with --column label=HEADING",
    Bearing::kStages, true};

constexpr char kAsWritten = '\'';

bool names_recording(std::string_view text) {
  return text.size() == kRecordingLabel.size() && lower(text) == kRecordingLabel;
}

bool is_marked(std::string_view text);

// Such as "Light" or "Deep", which are stages only among stages.
bool is_new_stage_word(std::string_view text) {
  const Vocabulary& standard = Vocabulary::standard();
  return !standard.find(text) && standard.find_among_stages(text) &&
         Vocabulary::was_kept_as_written(text);
}

bool import_would_change(std::string_view label, bool among_stages) {
  const Vocabulary& standard = Vocabulary::standard();
  const auto found = among_stages && !is_new_stage_word(label) ? standard.find_among_stages(label)
                                                               : standard.find(label);
  const bool respelled = (found ? *found : composed(label)) != label;
  return respelled || names_recording(label) || is_marked(label);
}

// Whether the text starts with the apostrophe by which export says "take this as written". If
// import would not change the rest anyway, the apostrophe is part of the label.
bool is_marked(std::string_view text) {
  const size_t first = text.find_first_not_of(kAsWritten);
  return first > 0 && first != std::string_view::npos &&
         import_would_change(text.substr(first), true);
}

// "2" for 2 or 2.0; nothing unless the text is a whole number.
std::optional<std::string> stage_code(std::string_view text) {
  if (text.empty() || is_letter(text[0])) return std::nullopt;
  const std::optional<Rational> number = Rational::parse(text);
  return number && *number == number->floor() ? std::optional(number->to_string()) : std::nullopt;
}

bool is_movement_time(std::string_view text) {
  return is_one_of(key_of(text), {"movementtime", "sleepmt", "movement|6", "stagemt", "mt"});
}

// Small numbers whose events all last whole epochs.
bool looks_like_hypnogram(const Part& part, const Rational& epoch) {
  const auto small = [](const Part::Spelling& s) {
    return stage_code(s.text).value_or("none").size() <= 2;
  };
  const auto whole_epochs = [&](const Rational& seconds) {
    return (seconds / epoch).floor() * epoch == seconds;
  };
  const std::vector<Event>& events = part.recording.events;
  return std::ranges::all_of(part.spellings, small) &&
         std::ranges::all_of(events, [&](const Event& event) {
           return whole_epochs(event.end - (event.start == event.end ? events[0] : event).start);
         });
}

// A word such as "Éveil" also names a brief awakening, which no stage is as short as.
bool is_brief_note(const Part& part, uint32_t label, const ImportOptions& options) {
  if (!is_new_stage_word(part.spellings[label].text)) return false;
  const Rational brief = options.epoch_length() / 2;
  const auto is_own = [&](const Event& event) { return event.label == label; };
  return std::ranges::all_of(part.recording.events | std::views::filter(is_own),
                             [&](const Event& event) {
                               return event.end > event.start && event.end - event.start < brief;
                             });
}

const std::string* meaning_of_code(const std::string& code, const Conventions& conventions,
                                   const ImportOptions& options) {
  for (const auto* codes : {&conventions.codes, &options.stages}) {
    if (const auto found = codes->find(code); found != codes->end()) return &found->second;
  }
  return nullptr;
}

// What a file says of its own stage numbers outranks --stages, which may be meant for others.
void note_stage_option(Part& part, const Conventions& conventions, const ImportOptions& options,
                       const Vocabulary& vocabulary) {
  for (const Part::Spelling& spelling : part.spellings) {
    const std::string code = stage_code(spelling.text).value_or(spelling.text);
    const auto given = options.stages.find(code);
    if (given == options.stages.end()) continue;
    part.summary.used_flags.insert("--stages");
    const auto own = conventions.codes.find(code);
    if (own == conventions.codes.end() ||
        vocabulary.find_among_stages(own->second) == vocabulary.find_among_stages(given->second)) {
      continue;
    }
    part.doubt(kOptionOverruled,
               "by the data set, and against --stages, " + code + " is " + shown(own->second));
  }
}

class Labeller {
 public:
  Labeller(const Conventions& conventions, const ImportOptions& options,
           const Vocabulary& vocabulary, std::span<const Part::Spelling> all)
      : conventions_(conventions), options_(options), vocabulary_(vocabulary), all_(all) {}

  // Several words, such as "Awake", "Light" and "Deep", that are stages only among stages.
  bool are_stages_together() const {
    size_t words = 0;
    for (const Part::Spelling& spelling : all_) {
      const bool word = spelling.text.size() > 3 && !spelling.recognised;
      if (word && is_stage(vocabulary_.find_among_stages(spelling.text).value_or(""))) ++words;
    }
    return words > 1;
  }

  std::string label(Part::Spelling& spelling, bool among_stages) {
    if (names_recording(spelling.text)) {
      if (conventions_.recording_rows) spelling.text = kRecordingLabel;
      const bool taken = !conventions_.recording_rows && spelling.text == kRecordingLabel;
      return taken ? "Recording" : spelling.text;
    }
    if (spelling.as_written) {
      spelling.recognised = true;
      return spelling.text;
    }
    if (!options_.label.empty() && !is_stage(vocabulary_.find(spelling.text).value_or(""))) {
      const std::string fixed = vocabulary_.find(options_.label).value_or(options_.label);
      spelling.recognised = true;
      spelling.stage = is_stage(fixed);
      return fixed;
    }
    among_stages |= spelling.among_stages;
    if (conventions_.recording_rows && is_marked(spelling.text) && spelling.text != "'recording") {
      return spelling.text.substr(1);
    }
    const std::optional<std::string> code = stage_code(spelling.text);
    const std::string* meaning = meaning_of(code.value_or(spelling.text));
    const std::string& text = meaning == nullptr ? spelling.text : *meaning;
    std::optional<std::string> found = among_stages || meaning != nullptr
                                           ? vocabulary_.find_among_stages(text)
                                           : vocabulary_.find(text);
    // An exported table marks only the words that release 0.1 took for stages, so a word that was
    // added since is not taken for one here.
    if (found && conventions_.exported && meaning == nullptr && is_new_stage_word(text)) {
      found = vocabulary_.find(text);
    }
    if (found && meaning == nullptr && !fits_the_others(text, *found)) found.reset();
    if (code && meaning == nullptr && !found) {
      unexplained_.push_back(*code);
      unexplained_stage_ |= spelling.among_stages;
    }
    if (!found && (conventions_.all_stages || spelling.among_stages) && is_missing(text)) {
      found = "UNSCORED";
    }
    spelling.recognised = found.has_value();
    spelling.stage = conventions_.all_stages || spelling.among_stages ||
                     (found ? is_stage(*found) : is_movement_time(text));
    if (names_recording(text)) return "Recording";
    return found ? *found : composed(text);
  }

  const std::vector<std::string>& unexplained() const { return unexplained_; }
  bool has_unexplained_stage() const { return unexplained_stage_; }

 private:
  bool has_any_of(std::initializer_list<std::string_view> stages) const {
    return std::ranges::any_of(all_, [&](const Part::Spelling& other) {
      const std::string* meaning = meaning_of(stage_code(other.text).value_or(other.text));
      const auto label = vocabulary_.find_among_stages(meaning != nullptr ? *meaning : other.text);
      return label && is_one_of(*label, stages);
    });
  }

  // Beside finer stages, "Sleep" or "Light" is a note, and Luna's L is an epoch with the lights on.
  bool fits_the_others(const std::string& text, const std::string& label) const {
    const bool letter = text.size() == 1;
    if (text == label || (!is_coarse_stage(label) && !(letter && label == "N3"))) return true;
    if (letter && vocabulary_.find(text)) return true;
    if (letter && label == "LIGHT_SLEEP" && !has_any_of({"N3"})) return false;
    if (letter && label == "N3") return has_any_of({"LIGHT_SLEEP"});
    const bool bare = letter || is_one_of(key_of(text), {"sleep", "asleep", "light", "core"});
    if (!bare || (conventions_.all_stages && !letter)) return true;
    return !has_any_of({"N1", "N2"}) && has_any_of({"WAKE", "N3", "REM"});
  }

  const std::string* meaning_of(const std::string& code) const {
    return meaning_of_code(code, conventions_, options_);
  }

  const Conventions& conventions_;
  const ImportOptions& options_;
  const Vocabulary& vocabulary_;
  std::span<const Part::Spelling> all_;
  std::vector<std::string> unexplained_;
  bool unexplained_stage_ = false;
};

[[noreturn]] void ask_for_stages(std::vector<std::string> codes) {
  constexpr size_t kCodesShown = 12;
  std::ranges::sort(codes);
  std::string example;
  for (size_t i = 0; i < std::min(codes.size(), kCodesShown); ++i) {
    example += (i == 0 ? "" : ",") + codes[i] + "=STAGE";
  }
  throw Fault("nothing says what the stage numbers " + joined(codes, kCodesShown) +
              " mean, and data sets differ; pass --stages " + example +
              " with WAKE, N1, N2, N3, REM, UNSCORED or a label of your own for each");
}

}  // namespace

void label_spellings(Part& part, const Conventions& conventions, const ImportOptions& options,
                     const Vocabulary& vocabulary) {
  std::vector<std::string>& labels = part.recording.labels;
  const bool among_stages = conventions.all_stages || conventions.short_stages;
  labels.reserve(part.spellings.size());
  Labeller labeller(conventions, options, vocabulary, part.spellings);
  for (Part::Spelling& spelling : part.spellings) {
    labels.push_back(labeller.label(spelling, among_stages));
  }
  if (!labeller.unexplained().empty() && !conventions.exported &&
      (conventions.all_stages || labeller.has_unexplained_stage() ||
       looks_like_hypnogram(part, options.epoch_length()))) {
    ask_for_stages(labeller.unexplained());
  }
  if (!options.stages.empty()) note_stage_option(part, conventions, options, vocabulary);
  if (!conventions.other_stage_column.empty() && options.label.empty() && !among_stages &&
      std::ranges::none_of(labels, is_stage)) {
    part.doubt(kStagesAsAttribute, "the column " + shown(conventions.other_stage_column) +
                                       " became an attribute, and no row is a stage");
  }
  const bool second_look =
      !among_stages && (std::ranges::any_of(labels, is_stage) || labeller.are_stages_together());
  const bool among_positions =
      !conventions.exported && std::ranges::any_of(labels, is_body_position);
  for (size_t i = 0; i < labels.size(); ++i) {
    Part::Spelling& spelling = part.spellings[i];
    if (second_look && !spelling.recognised && !is_brief_note(part, i, options)) {
      labels[i] = labeller.label(spelling, true);
    }
    if (among_positions && !spelling.recognised && !spelling.stage) {
      const std::optional<std::string> position = vocabulary.find_among_positions(spelling.text);
      spelling.recognised = position && is_body_position(*position) && spelling.text.size() > 1;
      if (spelling.recognised) labels[i] = *position;
    }
    if (is_marked(spelling.text) && labels[i] == spelling.text.substr(1)) spelling.text = labels[i];
  }
}

std::optional<std::string> label_among_stages(std::string_view word, const Conventions& conventions,
                                              const ImportOptions& options,
                                              const Vocabulary& vocabulary) {
  const std::string code = stage_code(word).value_or(std::string(word));
  const std::string* meaning = meaning_of_code(code, conventions, options);
  if (meaning == nullptr) return vocabulary.find_among_stages(word);
  return vocabulary.find_among_stages(*meaning).value_or(*meaning);
}

void keep_source_texts(Part& part) {
  Recording& recording = part.recording;
  std::vector<bool> changed(part.spellings.size());
  for (size_t i = 0; i < changed.size(); ++i) {
    changed[i] = part.spellings[i].text != recording.labels[i];
  }
  if (std::ranges::find(changed, true) == changed.end()) return;

  const std::vector<const std::string*> own = texts_named(recording, "text");
  std::vector<std::string> needed = {"text"};
  needed.reserve(1 + part.spellings.size());
  for (const Part::Spelling& spelling : part.spellings) needed.push_back(spelling.text);
  const std::vector<uint32_t> texts = unite(recording.texts, std::move(needed));
  recording.attributes.reserve(recording.attributes.size() + own.size());
  std::vector<Attribute> displaced;
  for (uint32_t i = 0; i < own.size(); ++i) {
    const uint32_t label = recording.events[i].label;
    if (!changed[label]) continue;
    if (own[i] == nullptr) {
      recording.attributes.push_back({i, texts[0], texts[label + 1], {}});
    } else if (Vocabulary::was_kept_as_written(part.spellings[label].text)) {
      displaced.push_back({i, 0, texts[label + 1], {}});
    }
  }
  if (displaced.empty() || std::ranges::count(recording.texts, kSpellingAttribute) > 0) return;
  recording.texts.emplace_back(kSpellingAttribute);
  for (Attribute& attribute : displaced) {
    attribute.name = recording.texts.size() - 1;
    recording.attributes.push_back(std::move(attribute));
  }
}

std::string spelling_of(const std::string& label, bool among_stages) {
  return import_would_change(label, among_stages) ? kAsWritten + label : label;
}

}  // namespace qel::formats
