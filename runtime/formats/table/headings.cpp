#include "runtime/formats/table/headings.h"

#include <algorithm>
#include <utility>

#include "runtime/formats/text/numbers.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {
namespace {

// For each role, the keys of its usual headings, the likeliest first. * is a column of stages.
constexpr std::array<std::string_view, kRoleCount> kUsualHeadings = {
    "subject subjectid participantid participant nsrrid patientid patient recordingid subj id",
    "label trialtype event events eventname eventlabel eventconcept annotation annotations "
    "description class eventtype type * name text value",
    "start onset starttime onsettime eventstart begin begintime time clocktime datetime timestamp "
    "elapsedtime elapsed from",
    "end stop endtime stoptime eventend finish to",
    "duration dur eventduration length",
    "closed",
    "date startdate",
    "epoch epochnumber epochno epoch#",
    "channel channels chnames signallocation location linkedchannel signal input",
    "text",
    "nadir spo2nadir lowestspo2 minspo2",
    "baseline spo2baseline",
    "drop desaturation spo2drop"};

const std::vector<std::string_view>& usual_keys(Role role) {
  static const auto kKeys = [] {
    std::array<std::vector<std::string_view>, kRoleCount> keys;
    for (size_t i = 0; i < kRoleCount; ++i) keys[i] = split(kUsualHeadings[i], ' ');
    return keys;
  }();
  return kKeys[role];
}

bool names_time(const std::string& key) {
  return std::ranges::any_of(std::array{kStart, kEnd, kDuration}, [&](Role role) {
    return std::ranges::count(usual_keys(role), key) > 0;
  });
}

// "night" for night_id, "Night no." and the like.
std::string_view without_numbering(std::string_view key) {
  for (const std::string_view ending : {"id", "number", "num", "nr", "no", "name", "label", "#"}) {
    if (key.ends_with(ending)) return key.substr(0, key.size() - ending.size());
  }
  return key;
}

bool names_runs(const Heading& heading) { return without_numbering(heading.key) == "run"; }

bool names_scorers(const Heading& heading) {
  return is_one_of(without_numbering(heading.key),
                   {"scorer", "rater", "annotator", "expert", "scoredby", "annotatedby", "reviewer",
                    "technician", "technologist", "tech", "coder", "grader", "observer", "reader"});
}

// Finds the one unit in words such as "(min from lights off)". "(10 ms)" has none.
TimeUnit unit_in_brackets(std::string_view text) {
  if (const std::optional<TimeUnit> whole = TimeUnit::parse(text)) return *whole;
  std::vector<TimeUnit> units;
  std::string words(text);
  std::ranges::replace_if(words, [](char c) { return c == ',' || c == ':' || c == '/'; }, ' ');
  for (const std::string_view word : split(words, ' ')) {
    if (const std::optional<TimeUnit> unit = TimeUnit::parse(word)) units.push_back(*unit);
  }
  const bool sure = units.size() == 1 && std::ranges::none_of(text, is_digit);
  return sure ? units[0] : TimeUnit{.unknown = true};
}

// People's scoring comes before a program's.
size_t stage_column(const std::vector<Heading>& headings) {
  size_t automatic = kNoColumn;
  for (size_t i = 0; i < headings.size(); ++i) {
    const std::string& key = headings[i].key;
    if (!headings[i].names_stages()) continue;
    if (!key.ends_with("ai") && !key.ends_with("auto") && !key.starts_with("auto")) return i;
    automatic = std::min(automatic, i);
  }
  return automatic;
}

class RoleFinder {
 public:
  RoleFinder(const std::vector<std::string>& texts, Roles& roles)
      : texts_(texts), headings_(texts.begin(), texts.end()), roles_(roles) {
    roles_.stages = stage_column(headings_);
  }

  bool choose(Role role, const std::string& text) {
    if (text.empty()) return true;
    const Heading wanted(text);
    size_t column = std::ranges::find(texts_, text) - texts_.begin();
    if (column == texts_.size()) column = free_column(wanted.key);
    if (column == kNoColumn) {
      roles_.unmet.push_back(text);
      return false;
    }
    assign(role, column);
    if (wanted.key != key_of(text)) roles_.units[role] = wanted.unit;
    return true;
  }

  void guess(Role role) {
    for (const std::string_view key : usual_keys(role)) {
      const size_t column = key == "*" ? roles_.stages : free_column(key);
      if (column == kNoColumn || taken(column)) continue;
      assign(role, column);
      roles_.subject_doubtful |= key == "id";
      return;
    }
  }

  // A column that has no other role, by the user's word or by its heading.
  template <class Fits>
  size_t further(const std::map<std::string, std::string>& chosen, const std::string& role,
                 const Fits& fits) {
    const auto choice = chosen.find(role);
    if (choice != chosen.end() && choice->second.empty()) return kNoColumn;
    for (size_t i = 0; choice != chosen.end() && i < texts_.size(); ++i) {
      if (key_of(texts_[i]) == key_of(choice->second)) return i;
    }
    if (choice != chosen.end()) roles_.unmet.push_back(choice->second);
    for (size_t i = 0; i < headings_.size(); ++i) {
      if (!taken(i) && fits(headings_[i])) return i;
    }
    return kNoColumn;
  }

  // "offset" is taken for the end only if the start is called "onset".
  void pair_onset_with_offset() {
    if (!roles_.has(kStart) || !headings_[roles_.columns[kStart]].key.starts_with("onset")) return;
    for (const std::string_view key : {"offset", "offsettime"}) {
      if (const size_t column = free_column(key); column != kNoColumn) assign(kEnd, column);
    }
  }

 private:
  bool taken(size_t column) const {
    return std::ranges::find(roles_.columns, column) != roles_.columns.end();
  }

  size_t free_column(std::string_view key) const {
    for (size_t i = 0; i < headings_.size(); ++i) {
      if (headings_[i].key == key && !headings_[i].unit.samples && !taken(i)) return i;
    }
    return kNoColumn;
  }

  void assign(Role role, size_t column) {
    roles_.columns[role] = column;
    roles_.units[role] = headings_[column].unit;
  }

  const std::vector<std::string>& texts_;
  std::vector<Heading> headings_;
  Roles& roles_;
};

}  // namespace

std::optional<TimeUnit> TimeUnit::parse(std::string_view text) {
  const std::string key = key_of(text);
  if (is_one_of(key, {"s", "sec", "secs", "second", "seconds"})) return TimeUnit{};
  if (key.starts_with("hhmm") || key.starts_with("hmm")) return TimeUnit{};
  if (is_one_of(key, {"ms", "msec", "msecs", "millis", "millisec", "millisecond", "milliseconds"}))
    return TimeUnit{1, 1000};
  if (is_one_of(key, {"us", "μs", "usec", "microsecond", "microseconds"}))
    return TimeUnit{1, 1'000'000};
  if (is_one_of(key, {"ns", "nsec", "nanoseconds"})) return TimeUnit{1, 1'000'000'000};
  if (is_one_of(key, {"min", "mins", "minute", "minutes"})) return TimeUnit{60};
  if (is_one_of(key, {"h", "hr", "hrs", "hour", "hours"})) return TimeUnit{3600};
  if (is_one_of(key, {"epoch", "epochs"})) return TimeUnit{.epochs = true};
  if (is_one_of(key, {"elapsed", "mmss"})) return TimeUnit{.elapsed = true};
  if (is_one_of(key, {"sample", "samples", "frames", "points"})) return TimeUnit{.samples = true};
  return std::nullopt;
}

Rational TimeUnit::seconds(const Rational& count, const Rational& epoch_length) const {
  if (epochs) return count * epoch_length;
  // Nine places of a minute or an hour, as in 0.333333333, are good only to a few microseconds.
  if (numerator > 1) return rounded(count * numerator, 100'000);
  return denominator > 1 ? rounded(count / denominator, kNanoseconds) : count;
}

Heading::Heading(std::string_view text) {
  if (text.starts_with('#') || text.starts_with('%')) text.remove_prefix(1);
  const size_t bracket = text.find_first_of("([");
  const size_t cut = bracket != std::string_view::npos ? bracket : text.find_last_of("_ /.");
  if (cut != std::string_view::npos && cut > 0) {
    const std::optional<TimeUnit> found = cut == bracket ? unit_in_brackets(text.substr(cut + 1))
                                                         : TimeUnit::parse(text.substr(cut + 1));
    unit = found.value_or(TimeUnit{});
    if (found) text = text.substr(0, cut);
    if (found && text.ends_with(" in")) text.remove_suffix(3);
  }
  key = key_of(text);
  // As in startSec and duration_ms run together.
  for (const std::string_view ending : {"seconds", "secs", "sec", "msec", "ms", "minutes", "min"}) {
    if (!key.ends_with(ending) || !names_time(key.substr(0, key.size() - ending.size()))) continue;
    unit = *TimeUnit::parse(ending);
    key.resize(key.size() - ending.size());
    break;
  }
  unit.elapsed |= key.starts_with("elapsed");
}

bool Heading::names_stages() const {
  return key.starts_with("stag") || key.starts_with("sleepstag") || key.ends_with("stage") ||
         key.starts_with("hypno");
}

bool Heading::names_sessions() const {
  return is_one_of(without_numbering(key),
                   {"session", "ses", "sess", "visit", "night", "studynight", "timepoint", "wave",
                    "nacht", "nuit", "noche"});
}

std::optional<Role> attribute_role(std::string_view heading) {
  const std::string key = Heading(heading).key;
  for (const Role role : {kChannel, kText, kNadir, kBaseline, kDrop}) {
    if (std::ranges::find(usual_keys(role), key) != usual_keys(role).end()) return role;
  }
  return std::nullopt;
}

Roles::Roles(const std::vector<std::string>& headings,
             const std::map<std::string, std::string>& chosen)
    : Roles() {
  RoleFinder finder(headings, *this);
  std::array<bool, kRoleCount> settled{};
  for (uint8_t role = 0; role < kRoleCount; ++role) {
    const auto choice = chosen.find(std::string(kRoleNames[role]));
    settled[role] = choice != chosen.end() && finder.choose(Role{role}, choice->second);
  }
  for (uint8_t role = 0; role < kRoleCount; ++role) {
    if (!settled[role]) finder.guess(Role{role});
  }
  if (!has(kEnd) && !has(kDuration) && !settled[kEnd]) finder.pair_onset_with_offset();
  label_chosen = settled[kLabel];
  session = finder.further(chosen, "session", [](const Heading& h) { return h.names_sessions(); });
  if (!chosen.contains("session")) run = finder.further({}, "run", names_runs);
  scorer = finder.further(chosen, "scorer", names_scorers);
  // "Start (epoch)" numbers the epochs.
  if (has(kStart) && units[kStart].epochs) {
    columns[kEpoch] = std::exchange(columns[kStart], kNoColumn);
  } else if (has(kStart)) {
    columns[kEpoch] = kNoColumn;
  }
}

}  // namespace qel::formats
