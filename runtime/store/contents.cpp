#include "runtime/store/contents.h"

#include <fmt/core.h>

#include "runtime/index/segment_index.h"
#include "runtime/store/auditing.h"

namespace qel::store {
namespace {

template <class T>
std::span<const T> whole_array(ByteSpan bytes, size_t count) {
  ByteReader reader(bytes);
  const std::span<const T> array = reader.array<T>(count);
  reader.finish();
  return array;
}

std::span<const Cell> checked_ends(std::span<const Cell> ends, Cell last_cell) {
  // A sign bit shows an end out of range, and a low bit one that is not a point.
  uint64_t bits = 0;
  for (const Cell end : ends) {
    const auto cell = static_cast<uint64_t>(end);
    bits |= cell | ((static_cast<uint64_t>(last_cell) - cell) & ~uint64_t{1});
  }
  require(bits >> 63 == 0 && bits % 2 == 0, "one is out of range");
  return ends;
}

}  // namespace

ColumnShape stretch_shape(const Layout& layout, const LabelParts& label) {
  return {.recordings = layout.recordings,
          .listed = label.statistics.recordings,
          .intervals = label.statistics.stretches,
          .wide = layout.wide,
          .sparse = label.sparse,
          .summarised = !label.brief,
          .summary_shift = layout.summary_shift};
}

ColumnShape event_shape(const Layout& layout, const LabelParts& label) {
  ColumnShape shape = stretch_shape(layout, label);
  shape.intervals = label.statistics.events;
  shape.summarised = false;
  return shape;
}

Segment open_segment(Image image) {
  return Segment(std::make_shared<const Segment::Contents>(std::move(image)));
}

Segment::Contents::Contents(Image image) : image_(std::move(image)) {
  try {
    layout_ = read_layout(image_.bytes());
  } catch (const Damage& damage) {
    report_damage(image_.file.string(), damage.what());
  }
  covariates_ = std::vector<Lazy<StoredValues>>(layout_.covariates.size());
  index_ = std::vector<Lazy<ByteSpan>>(layout_.index.size());
  labels_ = std::vector<LabelCache>(layout_.label_parts.size());
}

void Segment::Contents::report(std::string_view part, const Damage& damage) const {
  report_damage(image_.file.string(), fmt::format("in the {}, {}", part, damage.what()));
}

std::string_view Segment::Contents::label_name(size_t label) const {
  if (label > layout_.labels.size()) return "a union of stages";
  return label < layout_.labels.size() ? layout_.labels[label] : kRecordingLabel;
}

template <class T, class Decode>
const T& Segment::Contents::load(const Lazy<T>& lazy, const Part& part, std::string_view kind,
                                 std::string_view name, const Decode& decode) const {
  return lazy.get([&]() -> T {
    try {
      return decode(verified(image_, part));
    } catch (const Damage& damage) {
      report(name.empty() ? std::string(kind) : fmt::format("{} of {}", kind, name), damage);
    }
  });
}

const Table& Segment::Contents::table(const Lazy<Table>& lazy, const Part& part,
                                      std::string_view kind) const {
  return load(lazy, part, kind, {},
              [&](ByteSpan bytes) { return Table(bytes, layout_.recordings); });
}

std::span<const uint32_t> Segment::Contents::subject_hashes() const {
  return load(subject_hashes_, layout_.subject_hashes, "subjects' hashes", {},
              [&](ByteSpan bytes) { return whole_array<uint32_t>(bytes, layout_.recordings); });
}

std::span<const Cell> Segment::Contents::ends() const {
  return load(ends_, layout_.ends, "recordings' ends", {}, [&](ByteSpan bytes) {
    return checked_ends(whole_array<Cell>(bytes, layout_.recordings), layout_.last_cell);
  });
}

ValueColumn Segment::Contents::covariate(size_t name) const {
  return load(covariates_[name], layout_.covariates[name], "values", layout_.covariate_names[name],
              [&](ByteSpan bytes) { return StoredValues(bytes, layout_.recordings); })
      .column();
}

ByteSpan Segment::Contents::index_part(size_t part) const {
  if (part >= index_.size()) report("index", Damage("a part is missing"));
  return load(index_[part], layout_.index[part], "index", {}, [](ByteSpan bytes) { return bytes; });
}

const std::vector<Bytes>& Segment::Contents::late_cascade() const {
  return late_cascade_.get([&] {
    std::vector<Column> columns(layout_.labels.size());
    for (size_t label = 0; label < columns.size(); ++label) columns[label] = stretches(label);
    return index::build_cascade_index(columns, layout_.recordings);
  });
}

const FindingsEncoder::Parts& Segment::Contents::late_audit() const {
  return late_audit_.get([&] {
    FindingsEncoder encoder;
    try {
      audit_segment(*this, encoder);
    } catch (const Damage& damage) {
      report("recordings", damage);
    }
    return encoder.finish();
  });
}

std::span<const FindingGroup> Segment::Contents::findings() const {
  const auto decode = [&](ByteSpan bytes) { return decode_findings(bytes, layout_.recordings); };
  if (layout_.audited) return load(findings_, layout_.findings, "findings", {}, decode);
  return findings_.get([&] { return decode(late_audit().groups); });
}

std::string_view Segment::Contents::finding_detail(const FindingGroup& group,
                                                   size_t position) const {
  const auto decode = [rows = count_details(findings())](ByteSpan bytes) {
    return Table(bytes, rows);
  };
  const Table& details =
      layout_.audited
          ? load(finding_details_, layout_.finding_details, "findings' details", {}, decode)
          : finding_details_.get([&] { return decode(late_audit().details); });
  return text_of(details[group.first_detail + position]);
}

const StoredIntervals& Segment::Contents::stored_stretches(size_t label) const {
  const LabelParts& parts = layout_.label_parts[label];
  return load(
      labels_[label].stored_stretches, parts.stretches, "stretches", label_name(label),
      [&](ByteSpan bytes) { return StoredIntervals(bytes, stretch_shape(layout_, parts)); });
}

const StoredIntervals& Segment::Contents::stored_events(size_t label) const {
  const LabelParts& parts = layout_.label_parts[label];
  if (parts.unmerged) return stored_stretches(label);
  return load(labels_[label].stored_events, parts.events, "events", label_name(label),
              [&](ByteSpan bytes) { return StoredIntervals(bytes, event_shape(layout_, parts)); });
}

Column Segment::Contents::stretches(size_t label) const {
  return labels_[label].stretches.get([&] { return stored_stretches(label).expand(true); }).column;
}

Column Segment::Contents::events(size_t label) const {
  return labels_[label].events.get([&] { return stored_events(label).expand(false); }).column;
}

std::span<const int32_t> Segment::Contents::checked_list(size_t label, size_t recording) const {
  try {
    return labels_[label].checked.get([&] {
      const LabelParts& parts = layout_.label_parts[label];
      load_pages(image_, parts.stretches.bytes);
      load_pages(image_, parts.checks.bytes);
      return CheckedLists(parts.stretches.bytes, parts.checks.bytes, stretch_shape(layout_, parts));
    })[recording];
  } catch (const Damage& damage) {
    report(fmt::format("stretches of {}", label_name(label)), damage);
  }
}

ValueColumn Segment::Contents::attribute(size_t label, size_t position) const {
  const LabelParts& parts = layout_.label_parts[label];
  const auto& attributes = labels_[label].attributes.get(
      [&] { return std::vector<Lazy<StoredValues>>(parts.attributes.size()); });
  return load(attributes[position], parts.attributes[position].values, "attributes",
              label_name(label),
              [&](ByteSpan bytes) { return StoredValues(bytes, parts.statistics.events); })
      .column();
}

}  // namespace qel::store
