// Fields that name several events, and events whose label is spread over two fields.
#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/night/editing.h"
#include "runtime/formats/night/labelling.h"

namespace qel::formats {
namespace {

uint32_t add_spelling(Part& part, std::string text, std::string label, bool recognised) {
  part.spellings.push_back({std::move(text), recognised, is_stage(label)});
  part.recording.labels.push_back(std::move(label));
  return part.spellings.size() - 1;
}

std::vector<std::string_view> pieces_of(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find_first_of(separators, start), text.size());
    const std::string_view piece = trim(text.substr(start, end - start));
    if (!piece.empty()) pieces.push_back(piece);
    start = end + 1;
  }
  return pieces;
}

class FieldSplitter {
 public:
  FieldSplitter(Part& part, const Conventions& conventions, const ImportOptions& options,
                const Vocabulary& vocabulary)
      : part_(part), conventions_(conventions), options_(options), vocabulary_(vocabulary) {}

  void run() {
    constexpr size_t kLongestCompound = 80;
    std::map<uint32_t, std::vector<uint32_t>> others;  // the spellings that each one brings along
    for (uint32_t i = 0, count = part_.spellings.size(); i < count; ++i) {
      if (part_.spellings[i].recognised || part_.spellings[i].text.size() > kLongestCompound)
        continue;
      const std::string text = part_.spellings[i].text;
      const std::vector<Piece> pieces = split_field(text);
      if (pieces.empty() || (is_stage(pieces[0].label) && !fills_epochs(i))) continue;
      part_.spellings[i] = {text, pieces[0].known, is_stage(pieces[0].label)};
      part_.recording.labels[i] = pieces[0].label;
      for (const Piece& piece : std::span(pieces).subspan(1)) {
        others[i].push_back(add_spelling(part_, text, piece.label, piece.known));
      }
    }
    if (!others.empty()) copy_events(others);
  }

 private:
  struct Piece {
    std::string label;
    bool known = false;
  };

  // Only the first may be a stage.
  std::vector<Piece> look_up(const std::vector<std::string_view>& words) const {
    std::vector<Piece> pieces;
    for (const std::string_view word : words) {
      const std::optional<std::string> label =
          pieces.empty() ? label_among_stages(word, conventions_, options_, vocabulary_)
                         : vocabulary_.find(word);
      if (label && is_stage(*label) && !pieces.empty()) return {};
      pieces.push_back({label.value_or(std::string(word)), label.has_value()});
    }
    return pieces;
  }

  std::vector<Piece> split_field(std::string_view text) const {
    if (const auto words = pieces_of(text, ",;+&"); words.size() > 1) {
      std::vector<Piece> pieces = look_up(words);
      const bool fits = conventions_.by_epoch ? std::ranges::any_of(pieces, &Piece::known)
                                              : std::ranges::all_of(pieces, &Piece::known);
      return fits ? pieces : std::vector<Piece>();
    }
    const std::vector<std::string_view> words = pieces_of(text, " ");
    if (words.size() < 2) return {};
    std::vector<Piece> pieces = look_up({words[0], trim(text.substr(words[0].size()))});
    if (pieces.empty() || !pieces[0].known) return {};
    const bool staged = is_stage(pieces[0].label);
    if (pieces[1].known && (staged || conventions_.by_epoch)) return pieces;
    const auto is_abbreviation = [](std::string_view word) {
      return word.size() <= 4 &&
             std::ranges::all_of(word, [](char c) { return c >= 'A' && c <= 'Z'; });
    };
    const bool abbreviated = std::all_of(words.begin() + 1, words.end(), is_abbreviation);
    return abbreviated && (staged || conventions_.by_epoch) ? look_up(words) : std::vector<Piece>();
  }

  // "REM arousal" is no epoch of REM sleep.
  bool fills_epochs(uint32_t spelling) const {
    const Rational epoch = options_.epoch_length();
    return conventions_.all_stages || part_.spellings[spelling].among_stages ||
           (conventions_.other_stage_column.empty() &&
            std::ranges::all_of(part_.recording.events, [&](const Event& event) {
              if (event.label != spelling) return true;
              const Rational epochs = (event.end - event.start) / epoch;
              return epochs > 0 && epochs == epochs.floor();
            }));
  }

  void copy_events(const std::map<uint32_t, std::vector<uint32_t>>& others) {
    Recording& recording = part_.recording;
    std::vector<std::pair<uint32_t, uint32_t>> copies(recording.events.size());  // first and last
    for (size_t i = 0; i < copies.size(); ++i) {
      const auto found = others.find(recording.events[i].label);
      if (found == others.end()) continue;
      if (recording.events.size() + found->second.size() > kMostEvents)
        throw Fault(past_limit("events"));
      copies[i] = {recording.events.size(), recording.events.size() + found->second.size()};
      for (const uint32_t label : found->second) {
        recording.events.push_back(recording.events[i]);
        recording.events.back().label = label;
      }
    }
    for (size_t i = 0, count = recording.attributes.size(); i < count; ++i) {
      const auto [first, last] = copies[recording.attributes[i].event];
      for (uint32_t event = first; event < last; ++event) {
        if (recording.attributes.size() == kMostAttributes)
          throw Fault(past_limit("attribute values"));
        recording.attributes.push_back(recording.attributes[i]);
        recording.attributes.back().event = event;
      }
    }
  }

  Part& part_;
  const Conventions& conventions_;
  const ImportOptions& options_;
  const Vocabulary& vocabulary_;
};

void take_in_types(Part& part, const Conventions& conventions, const Vocabulary& vocabulary) {
  Recording& recording = part.recording;
  std::vector<uint32_t> names;
  names.reserve(conventions.type_attributes.size());
  for (const std::string& name : conventions.type_attributes) {
    names.push_back(std::ranges::find(recording.texts, name) - recording.texts.begin());
  }
  // By spelling and type.
  std::map<std::pair<uint32_t, uint32_t>, std::vector<uint32_t>> typed;
  for (const Attribute& attribute : recording.attributes) {
    if (attribute.text == Attribute::kNumber || std::ranges::count(names, attribute.name) == 0)
      continue;
    const uint32_t own = recording.events[attribute.event].label;
    if (!part.spellings[own].recognised ||
        is_one_of(recording.labels[own], {"APNEA", "HYPOP", "AROUSAL"})) {
      typed[{own, attribute.text}].push_back(attribute.event);
    }
  }
  const bool may_note = std::ranges::count(recording.texts, kSpellingAttribute) == 0;
  for (const auto& [key, events] : typed) {
    const std::string text = part.spellings[key.first].text;
    const std::string before = recording.labels[key.first];
    const std::string& type = recording.texts[key.second];
    const std::string both = text + ' ' + type;
    const std::string label =
        vocabulary.find(both).value_or(before == "APNEA" ? vocabulary.find(type).value_or("") : "");
    if (label == before && label != "APNEA" && may_note && names.size() == 1) {
      attach_to_events(recording, events, std::string(kSpellingAttribute), both);
    }
    const bool finer = before == "APNEA"
                           ? is_one_of(label, {"OA", "CA", "MA"})
                           : !part.spellings[key.first].recognised &&
                                 (is_breathing_event(label) || is_body_position(label));
    if (!finer) continue;
    const uint32_t spelling = add_spelling(part, text, label, true);
    for (const uint32_t event : events) recording.events[event].label = spelling;
  }
}

}  // namespace

void refine_labels(Part& part, const Conventions& conventions, const ImportOptions& options,
                   const Vocabulary& vocabulary) {
  FieldSplitter(part, conventions, options, vocabulary).run();
  if (!conventions.type_attributes.empty()) take_in_types(part, conventions, vocabulary);
}

}  // namespace qel::formats
