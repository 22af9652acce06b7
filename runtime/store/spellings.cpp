#include "runtime/store/spellings.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <tuple>

#include "runtime/store/contents.h"
#include "runtime/vocabulary/identity.h"
#include "runtime/vocabulary/vocabulary.h"
#include "runtime/vocabulary/words.h"

namespace qel::store {
namespace {

// Starts the name of a label's events together with those that were spelled so.
constexpr char kUnionMark = '\0';

std::optional<size_t> place_among(const std::vector<std::string>& sorted, std::string_view name) {
  const auto found = std::lower_bound(sorted.begin(), sorted.end(), name);
  if (found == sorted.end() || *found != name) return std::nullopt;
  return found - sorted.begin();
}

// Looking costs a pass over every label's texts, which a plain name that is just absent is spared.
bool may_be_spelling(std::string_view name) {
  if (!Vocabulary::was_kept_as_written(name)) return false;
  const Vocabulary& standard = Vocabulary::standard();
  return !is_ascii(name) || identifier(name) != name || standard.find_among_stages(name) ||
         standard.find_among_positions(name) || standard.find(std::string(name) + " supine") ||
         standard.find(std::string(name) + " apnea");
}

const std::string* text_in(const ValueColumn& column, size_t row) {
  return std::get_if<std::string>(column[row]);
}

}  // namespace

MadeColumn::MadeColumn(const IntervalList& list, const ColumnShape& shape) {
  const Bytes encoded = encode_intervals(list, shape);
  bytes_ = allocate_aligned(encoded.size() + 2 * kColumnPadding);
  std::byte* const start = bytes_.get() + kColumnPadding;
  std::memcpy(start, encoded.data(), encoded.size());
  column_ = StoredIntervals({start, encoded.size()}, shape).expand(shape.summarised).column;
}

Selection::Selection(const Segment::Contents& contents, std::string name,
                     std::vector<Member> members)
    : name_(std::move(name)), members_(std::move(members)) {
  std::ranges::sort(members_, {}, [](const Member& member) {
    return std::tuple(member.recording, member.range, member.label, member.row);
  });
  // A field such as "2 OA" was one event, and is now one for each of its labels.
  const auto same_field = [](const Member& a, const Member& b) {
    return a.recording == b.recording && a.range == b.range && a.label != b.label;
  };
  members_.erase(std::ranges::unique(members_, same_field).begin(), members_.end());
  IntervalList events;
  for (const Member& member : members_) events.add(member.recording, member.range);
  const IntervalList stretches = events.merged();
  statistics_ = {events.ranges.size(), stretches.ranges.size(), events.recordings.size(),
                 stretches.count_points_at(contents.ends())};
  const LabelParts parts{.statistics = statistics_};
  events_ = MadeColumn(events, event_shape(contents.layout(), parts));
  stretches_ = MadeColumn(stretches, stretch_shape(contents.layout(), parts));
}

const Selection* Spellings::find(std::string_view name) {
  if (is_standard_label(name)) return nullptr;
  const std::scoped_lock lock(mutex_);
  const auto known = selections_.find(name);
  return known != selections_.end() ? known->second.get() : select(std::string(name), name, false);
}

const Selection* Spellings::beside_label(std::string_view label) {
  if (is_standard_label(label)) return nullptr;
  const std::string name = kUnionMark + std::string(label);
  const std::scoped_lock lock(mutex_);
  const auto known = selections_.find(name);
  return known != selections_.end() ? known->second.get() : select(name, label, true);
}

const Selection* Spellings::select(const std::string& name, std::string_view spelling,
                                   bool with_label) {
  const std::vector<std::string>& labels = contents_.layout().labels;
  std::vector<Selection::Member> members;
  if (may_be_spelling(spelling)) {
    const Vocabulary& standard = Vocabulary::standard();
    // Beside a label, a user's own `text` must not pass for a spelling.
    const std::string usual = standard.find_among_stages(spelling).value_or(
        standard.find_among_positions(spelling).value_or(composed(spelling)));
    for (size_t label = 0; label < labels.size(); ++label) {
      if (labels[label] == spelling || (with_label && labels[label] != usual)) continue;
      add_spelled(label, spelling, members);
    }
  }
  if (members.empty()) return (selections_[name] = nullptr).get();
  if (with_label) add_spelled(*place_among(labels, spelling), spelling, members);
  return (selections_[name] = std::make_unique<Selection>(contents_, name, std::move(members)))
      .get();
}

void Spellings::add_spelled(size_t label, std::string_view spelling,
                            std::vector<Selection::Member>& members) const {
  const bool all = contents_.layout().labels[label] == spelling;
  const ValueColumn texts = stored_attribute(label, "text");
  const ValueColumn displaced = stored_attribute(label, kSpellingAttribute);
  const Value wanted = std::string(spelling);
  if (!all && std::ranges::count(texts.values, wanted) == 0 &&
      std::ranges::count(displaced.values, wanted) == 0) {
    return;
  }
  const StoredIntervals& events = contents_.stored_events(label);
  for (uint32_t recording = 0; recording < contents_.layout().recordings; ++recording) {
    const auto [first, last] = events.rows(recording);
    for (uint32_t row = first; row < last; ++row) {
      const Value* own = displaced[row] != nullptr ? displaced[row] : texts[row];
      if (all || (own != nullptr && *own == wanted)) {
        members.push_back({label, row, recording, events[row]});
      }
    }
  }
}

ValueColumn Spellings::stored_attribute(size_t label, std::string_view name) const {
  const std::optional<size_t> number = place_among(contents_.layout().attribute_names, name);
  if (!number) return {};
  const std::vector<AttributePart>& parts = contents_.layout().label_parts[label].attributes;
  const auto found = std::ranges::find(parts, *number, &AttributePart::name);
  if (found == parts.end()) return {};
  return contents_.attribute(label, static_cast<size_t>(found - parts.begin()));
}

template <class Fill>
ValueColumn Spellings::made_attribute(std::string_view label, std::string_view name, size_t rows,
                                      const Fill& fill) {
  const std::scoped_lock lock(mutex_);
  const std::pair<std::string, std::string> key(label, name);
  auto made = attributes_.find(key);
  if (made == attributes_.end()) {
    ValueEncoder encoder;
    fill(encoder);
    made = attributes_.try_emplace(key, encoder.finish(rows), rows).first;
  }
  return made->second.values.column();
}

ValueColumn Spellings::attribute(std::string_view label, std::string_view name) {
  const Layout& layout = contents_.layout();
  const std::optional<size_t> stored = place_among(layout.labels, label);
  if (!stored) {
    const Selection* selection = label == kRecordingLabel ? nullptr : find(label);
    if (selection == nullptr) return {};
    const std::vector<Selection::Member>& members = selection->members();
    return made_attribute(label, name, members.size(), [&](ValueEncoder& encoder) {
      for (size_t i = 0; i < members.size(); ++i) {
        const Value* value = attribute(layout.labels[members[i].label], name)[members[i].row];
        if (value != nullptr) std::visit([&](const auto& own) { encoder.set(i, own); }, *value);
      }
    });
  }
  const ValueColumn column = stored_attribute(*stored, name);
  const auto spelled = std::ranges::find(spelled_attributes(), name, &SpelledAttribute::name);
  // A user's column of that name is left as it is.
  if (spelled == spelled_attributes().end() || spelled->label != label ||
      place_among(layout.attribute_names, name)) {
    return column;
  }
  const size_t rows = layout.label_parts[*stored].statistics.events;
  return made_attribute(label, name, rows, [&](ValueEncoder& encoder) {
    const ValueColumn texts = stored_attribute(*stored, "text");
    const ValueColumn displaced = stored_attribute(*stored, kSpellingAttribute);
    // Most events are spelled as the one before, so they are set a run at a time.
    TextMap<std::string> values;
    for (size_t first = 0, last = 0; first < rows; first = last) {
      const bool uniform = texts.code_bytes == 0 && displaced.code_bytes == 0;
      for (last = uniform ? rows : first + 1; last < rows; ++last) {
        if (texts.code(last) != texts.code(first)) break;
        if (displaced.code(last) != displaced.code(first)) break;
      }
      const std::string* text = text_in(displaced[first] != nullptr ? displaced : texts, first);
      const auto [value, added] = values.try_emplace(text != nullptr ? *text : "");
      if (added) value->second = spelled->value_of(value->first);
      encoder.set(first, value->second, last - first);
    }
  });
}

ValueColumn Spellings::identity(std::string_view name, const ValueColumn& stored) {
  // Import stores a session where a name does not tell it, but never a person.
  const bool person = name == kPersonCovariate;
  if (person && !stored.values.empty()) return stored;
  const size_t rows = contents_.layout().recordings;
  return made_attribute(kRecordingLabel, name, rows, [&](ValueEncoder& encoder) {
    for (size_t row = 0; row < rows; ++row) {
      const Identity identity = identity_in(text_of(contents_.subjects()[row]));
      const std::string_view told = person ? identity.person : identity.session;
      if (stored[row] != nullptr) {
        std::visit([&](const auto& own) { encoder.set(row, own); }, *stored[row]);
      } else if (!told.empty()) {
        encoder.set(row, std::string(told));
      }
    }
  });
}

}  // namespace qel::store
