#include "runtime/store/segment.h"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "runtime/audit/flags.h"
#include "runtime/store/contents.h"
#include "runtime/store/details.h"
#include "runtime/store/jitter.h"
#include "runtime/store/study.h"
#include "runtime/vocabulary/identity.h"

namespace qel::store {
namespace {

std::optional<size_t> position_of(std::span<const std::string> sorted, std::string_view name) {
  const auto found = std::lower_bound(sorted.begin(), sorted.end(), name);
  if (found == sorted.end() || *found != name) return std::nullopt;
  return found - sorted.begin();
}

// A position in Layout::label_parts.
std::optional<size_t> column_of(const Layout& layout, std::string_view label) {
  return label == kRecordingLabel ? layout.labels.size() : position_of(layout.labels, label);
}

Recording details_of(const Segment::Contents& contents, size_t recording) {
  try {
    return read_details(contents.details()[recording]);
  } catch (const Damage& damage) {
    contents.report("details", damage);
  }
}

std::vector<Finding> assumptions_of(const Segment::Contents& contents, size_t recording) {
  std::vector<Finding> findings;
  for (const FindingGroup& group : contents.findings()) {
    if (group.found_by != FoundBy::kImport) continue;
    const auto found = std::ranges::lower_bound(group.recordings, recording);
    if (found == group.recordings.end() || *found != recording) continue;
    findings.push_back(group.finding);
    findings.back().detail = contents.finding_detail(group, found - group.recordings.begin());
  }
  return findings;
}

// Fills in a recording's labels, events and attributes.
class EventReader {
 public:
  EventReader(const Segment::Contents& contents, Recording& recording)
      : contents_(contents), layout_(contents.layout()), recording_(recording) {}

  void read(size_t label, size_t number) {
    const StoredIntervals& events = contents_.stored_events(label);
    const auto [first, last] = events.rows(number);
    if (first == last) return;
    read_attributes(label, first, last);
    const auto local = static_cast<uint32_t>(recording_.labels.size());
    recording_.labels.push_back(layout_.labels[label]);
    for (uint32_t row = first; row < last; ++row) {
      const CellRange range = events[row];
      recording_.events.push_back({seconds_of(range.start, layout_.ticks_per_second),
                                   seconds_of(range.end, layout_.ticks_per_second), local,
                                   range.closed()});
    }
  }

 private:
  void read_attributes(size_t label, uint32_t first, uint32_t last) {
    const std::vector<AttributePart>& parts = layout_.label_parts[label].attributes;
    for (size_t position = 0; position < parts.size(); ++position) {
      const ValueColumn column = contents_.attribute(label, position);
      std::optional<uint32_t> name;
      for (uint32_t row = first; row < last; ++row) {
        const Value* value = column[row];
        if (value == nullptr) continue;
        if (!name) name = text_number(layout_.attribute_names[parts[position].name]);
        Attribute attribute{static_cast<uint32_t>(recording_.events.size()) + row - first, *name};
        if (const auto* text = std::get_if<std::string>(value)) {
          attribute.text = text_number(*text);
        } else {
          attribute.number = std::get<Rational>(*value);
        }
        recording_.attributes.push_back(std::move(attribute));
      }
    }
  }

  uint32_t text_number(const std::string& text) {
    const auto [entry, added] = texts_.try_emplace(text, static_cast<uint32_t>(texts_.size()));
    if (added) recording_.texts.push_back(text);
    return entry->second;
  }

  const Segment::Contents& contents_;
  const Layout& layout_;
  Recording& recording_;
  std::unordered_map<std::string_view, uint32_t> texts_;
};

}  // namespace

size_t Segment::size() const { return contents_->layout().recordings; }

int64_t Segment::ticks_per_second() const {
  return replicate_ ? replicate_->ticks_per_second() : contents_->layout().ticks_per_second;
}

bool Segment::wide() const { return replicate_ ? replicate_->wide() : contents_->layout().wide; }

unsigned Segment::summary_shift() const { return contents_->layout().summary_shift; }

Cell Segment::last_cell() const {
  return replicate_ ? replicate_->last_cell() : contents_->layout().last_cell;
}

std::string_view Segment::subject(size_t recording) const {
  return text_of(contents_->subjects()[recording]);
}

std::optional<size_t> Segment::find_subject(std::string_view name) const {
  if (!std::ranges::binary_search(contents_->subject_hashes(), subject_hash(name))) {
    return std::nullopt;
  }
  const Table& subjects = contents_->subjects();
  for (size_t recording = 0; recording < size(); ++recording) {
    if (text_of(subjects[recording]) == name) return recording;
  }
  return std::nullopt;
}

std::span<const Cell> Segment::ends() const {
  return replicate_ ? replicate_->ends() : contents_->ends();
}

std::optional<StartTime> Segment::start_time(size_t recording) const {
  try {
    return read_start_time(contents_->start_times()[recording]);
  } catch (const Damage& damage) {
    contents_->report("start times", damage);
  }
}

std::vector<std::string> Segment::sources(size_t recording) const {
  return details_of(*contents_, recording).sources;
}

std::span<const std::string> Segment::labels() const { return contents_->layout().labels; }

std::optional<size_t> Segment::find_label(std::string_view label) const {
  return position_of(labels(), label);
}

std::string_view Segment::resolve(std::string_view name) const {
  const Selection* both = find_label(name) ? contents_->spellings().beside_label(name) : nullptr;
  return both != nullptr ? both->name() : name;
}

LabelStatistics Segment::statistics(std::string_view label) const {
  const std::optional<size_t> column = column_of(contents_->layout(), label);
  if (column) return contents_->layout().label_parts[*column].statistics;
  const Selection* spelled = contents_->spellings().find(label);
  return spelled != nullptr ? spelled->statistics() : LabelStatistics();
}

Column Segment::stretches(std::string_view label) const {
  if (replicate_) return replicate_->stretches(label);
  const std::optional<size_t> column = column_of(contents_->layout(), label);
  if (column) return contents_->stretches(*column);
  const Selection* spelled = contents_->spellings().find(label);
  return spelled != nullptr ? spelled->stretches() : empty_column(wide());
}

std::optional<size_t> Segment::find_checked(std::string_view label) const {
  const std::optional<size_t> number = find_label(label);
  return number && !replicate_ && contents_->layout().label_parts[*number].checked ? number
                                                                                   : std::nullopt;
}

std::span<const int32_t> Segment::checked_list(size_t label, size_t recording) const {
  return contents_->checked_list(label, recording);
}

std::optional<Column> Segment::stored_union(std::span<const std::string_view> labels) const {
  const Layout& layout = contents_->layout();
  // Stages do not move with jitter, but a copy may have finer ticks.
  if (ticks_per_second() != layout.ticks_per_second || wide() != layout.wide) return std::nullopt;
  std::set<size_t> members;
  for (const std::string_view label : labels) {
    if (statistics(label).events == 0) continue;
    const std::optional<size_t> number = find_label(label);
    if (!number) return std::nullopt;
    members.insert(*number);
  }
  for (size_t i = 0; i < layout.unions.size(); ++i) {
    if (std::ranges::equal(layout.unions[i], members))
      return contents_->stretches(layout.labels.size() + 1 + i);
  }
  return std::nullopt;
}

Column Segment::events(std::string_view label) const {
  if (replicate_) return replicate_->events(label);
  const std::optional<size_t> column = column_of(contents_->layout(), label);
  if (column) return contents_->events(*column);
  const Selection* spelled = contents_->spellings().find(label);
  return spelled != nullptr ? spelled->events() : empty_column(wide());
}

std::span<const std::string> Segment::attribute_names() const {
  return contents_->layout().attribute_names;
}

ValueColumn Segment::attribute(std::string_view label, std::string_view name) const {
  if (replicate_) return replicate_->attribute(label, name);
  return contents_->spellings().attribute(label, name);
}

std::span<const std::string> Segment::covariate_names() const {
  return contents_->layout().covariate_names;
}

ValueColumn Segment::covariate(std::string_view name) const {
  const std::optional<size_t> number = position_of(covariate_names(), name);
  if (name == kPersonCovariate || name == kSessionCovariate) {
    return contents_->spellings().identity(name,
                                           number ? contents_->covariate(*number) : ValueColumn());
  }
  if (number) return contents_->covariate(*number);
  const std::optional<std::string_view> kind = audit::kind_flagged_by(name);
  return kind && study_ ? study_->flags(*this, *kind) : ValueColumn();
}

bool Segment::audited() const { return contents_->layout().audited; }

std::shared_ptr<const Jitterer> Segment::jitterer() const {
  return replicate_ ? replicate_->jitterer() : nullptr;
}

bool Segment::indexed() const { return !replicate_ && contents_->layout().indexed; }

std::span<const std::byte> Segment::index_part(size_t part) const {
  return contents_->index_part(part);
}

Recording Segment::read(size_t recording) const {
  Recording whole = details_of(*contents_, recording);
  whole.subject = subject(recording);
  whole.start = start_time(recording);
  EventReader reader(*contents_, whole);
  for (size_t label = 0; label < labels().size(); ++label) reader.read(label, recording);
  for (size_t name = 0; name < covariate_names().size(); ++name) {
    if (const Value* value = contents_->covariate(name)[recording]) {
      whole.covariates.push_back({covariate_names()[name], *value});
    }
  }
  if (audited()) whole.findings = assumptions_of(*contents_, recording);
  return whole;
}

Footprint Segment::footprint() const {
  const Layout& layout = contents_->layout();
  Footprint footprint{.total = contents_->image().size};
  for (const Part& part : layout.index) footprint.indexes += part.bytes.size();
  for (const LabelParts& label : layout.label_parts) {
    footprint.indexes += label.checks.bytes.size();
    const bool is_union = &label > &layout.label_parts[layout.labels.size()];
    (is_union ? footprint.indexes : footprint.intervals) +=
        label.stretches.bytes.size() + label.events.bytes.size();
    for (const AttributePart& part : label.attributes) {
      footprint.attributes += part.values.bytes.size();
    }
  }
  return footprint;
}

}  // namespace qel::store
