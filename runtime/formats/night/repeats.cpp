#include "runtime/formats/night/repeats.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "runtime/formats/night/editing.h"

namespace qel::formats {
namespace {

constexpr FindingKind kSeveralScorers = {
    "several_scorers", "several scorers' rows in one file",
    "All were kept, so what each found is counted. Import with --scorer NAME to keep one scorer's, "
    "or narrow the events with `where scorer == \"NAME\"`",
    Bearing::kEvents};

struct Scorer {
  std::vector<uint32_t> events;
  // From the first start to the last end of the stages, the breathing events, and each other label.
  std::map<std::string_view, Gap> spans;

  // Two scorers who split a night between them, by kind of event or by halves, are not rivals.
  bool is_rival_of(const Scorer& other) const {
    return std::ranges::any_of(spans, [&](const auto& own) {
      const auto theirs = other.spans.find(own.first);
      if (theirs == other.spans.end()) return false;
      const Gap& a = own.second;
      const Gap& b = theirs->second;
      const bool overlap = a.start == b.start || (a.start < b.end && b.start < a.end);
      return overlap || (!own.first.empty() && !(spans.contains("") && other.spans.contains("")));
    });
  }
};

std::map<std::string, Scorer> scorers_in(const Part& part, const std::string& attribute) {
  const Recording& recording = part.recording;
  const auto name = std::ranges::find(recording.texts, attribute) - recording.texts.begin();
  std::map<std::string, Scorer> scorers;
  for (const Attribute& value : recording.attributes) {
    if (value.name != name) continue;
    const Event& event = recording.events[value.event];
    std::string_view family = recording.labels[event.label];
    if (family == kRecordingLabel) continue;
    if (is_breathing_event(family)) family = "APNEA";
    if (part.spellings[event.label].stage) family = "";
    Scorer& scorer = scorers[text_of_value(value_of(recording, value))];
    scorer.events.push_back(value.event);
    Gap& span = scorer.spans.try_emplace(family, Gap{event.start, event.end}).first->second;
    span = {std::min(span.start, event.start), std::max(span.end, event.end)};
  }
  return scorers;
}

// For each spelling whose label occurs on several channels: the first spelling of that label.
std::vector<uint32_t> labels_on_several_channels(const Recording& recording) {
  constexpr uint32_t kNone = UINT32_MAX;
  std::vector<uint32_t> first(recording.labels.size(), kNone);
  boost::unordered_flat_map<std::string_view, uint32_t, TextHash> known;
  for (uint32_t i = 0; i < first.size(); ++i) {
    const std::string& label = recording.labels[i];
    // Each leg has its own movements.
    if (is_standard_label(label) && !is_limb_movement(label))
      first[i] = known.emplace(label, i).first->second;
  }
  std::vector<uint32_t> channels(first.size(), kNone);
  std::vector<bool> several(first.size());
  for (const Attribute& attribute : recording.attributes) {
    if (attribute.name != Draft::kChannelName) continue;
    const uint32_t label = first[recording.events[attribute.event].label];
    if (label == kNone || channels[label] == attribute.text) continue;
    if (channels[label] != kNone) several[label] = true;
    channels[label] = attribute.text;
  }
  if (std::ranges::count(several, true) == 0) return {};
  for (uint32_t& label : first) label = label != kNone && several[label] ? label : kNone;
  return first;
}

}  // namespace

void choose_scorer(Part& part, const std::string& attribute, const ImportOptions& options) {
  constexpr size_t kMostScorers = 100;
  std::map<std::string, Scorer> scorers = scorers_in(part, attribute);
  if (scorers.size() > kMostScorers) return;  // the column is something else
  Recording& recording = part.recording;
  std::vector<bool> gone(recording.events.size());
  for (const std::string& name : options.scorers) {
    const auto chosen = std::ranges::find_if(
        scorers, [&](const auto& scorer) { return key_of(scorer.first) == key_of(name); });
    if (chosen == scorers.end()) continue;
    part.summary.used_flags.insert("--scorer");
    std::erase_if(scorers, [&](const auto& other) {
      if (other.first == chosen->first || !other.second.is_rival_of(chosen->second)) return false;
      for (const uint32_t event : other.second.events) gone[event] = true;
      return true;
    });
  }
  std::vector<std::string> rivals;
  for (const auto& [name, scorer] : scorers) {
    const auto is_rival = [&, own = &scorer](const auto& other) {
      return &other.second != own && other.second.is_rival_of(*own);
    };
    if (std::ranges::any_of(scorers, is_rival)) rivals.push_back(name);
  }
  if (!rivals.empty()) {
    part.doubt(kSeveralScorers, "its scorers are " + joined(rivals, 5));
    if (std::ranges::count(recording.texts, kScorerAttribute) == 0) {
      for (const auto& [name, scorer] : scorers) {
        attach_to_events(recording, scorer.events, std::string(kScorerAttribute), name);
      }
    }
  }
  part.summary.oddities.add("events of another scorer, left out", part.file,
                            std::ranges::count(gone, true));
  remove_events(recording, gone);
}

void join_channel_copies(Part& part) {
  Recording& recording = part.recording;
  if (recording.attributes.empty()) return;
  const std::vector<uint32_t> labels = labels_on_several_channels(recording);
  if (labels.empty()) return;
  std::vector<Attribute*> channels;
  for (Attribute& attribute : recording.attributes) {
    const bool wanted =
        attribute.name == Draft::kChannelName && attribute.text != Attribute::kNumber;
    if (wanted && labels[recording.events[attribute.event].label] != UINT32_MAX) {
      channels.push_back(&attribute);
    }
  }
  const auto identity = [&](const Attribute* channel) {
    const Event& event = recording.events[channel->event];
    return std::tie(labels[event.label], event.start, event.end);
  };
  std::ranges::sort(channels, {},
                    [&](const Attribute* own) { return std::pair(identity(own), own); });
  std::vector<bool> gone(recording.events.size());
  std::vector<Attribute*> kept;
  std::vector<std::string> lists;
  for (size_t first = 0, last = 0; first < channels.size(); first = last) {
    while (last < channels.size() && identity(channels[last]) == identity(channels[first])) ++last;
    if (last == first + 1) continue;
    std::set<std::string_view> names = {recording.texts[channels[first]->text]};
    for (size_t i = first + 1; i < last; ++i) {
      gone[channels[i]->event] = names.insert(recording.texts[channels[i]->text]).second;
    }
    kept.push_back(channels[first]);
    std::string& list = lists.emplace_back();
    for (const std::string_view name : names) list.append(list.empty() ? "" : ",").append(name);
  }
  if (kept.empty()) return;
  const std::vector<uint32_t> texts = unite(recording.texts, std::move(lists));
  for (size_t i = 0; i < kept.size(); ++i) kept[i]->text = texts[i];
  part.summary.oddities.add("copies of an event on another channel, kept once", part.file,
                            std::ranges::count(gone, true));
  remove_events(recording, gone);
}

}  // namespace qel::formats
