#include "runtime/store/encode.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>

#include "runtime/base/parallel.h"
#include "runtime/index/fcfc.h"
#include "runtime/index/segment_index.h"
#include "runtime/store/auditing.h"
#include "runtime/store/contents.h"
#include "runtime/store/details.h"
#include "runtime/store/unions.h"

namespace qel::store {
namespace {

// The buckets span three recordings in four, so that a very long one does not blur the rest.
unsigned choose_summary_shift(std::vector<Cell> ends) {
  std::ranges::sort(ends);
  const auto typical = static_cast<uint64_t>(ends[(ends.size() - 1) * 3 / 4]);
  return static_cast<unsigned>(std::bit_width(typical / kSummaryBuckets));
}

class SegmentEncoder {
 public:
  SegmentEncoder(const Batch& batch, const Encoding& encoding)
      : encoding_(encoding), timebase_(batch.timebase.decimal()) {}

  void add(const PackedRecording& packed) {
    const Recording& recording = packed.facts;
    add_extent(recording, add_labels(packed));
    for (const Covariate& covariate : recording.covariates) {
      ValueEncoder& encoder = covariates_[covariate.name];
      std::visit([&](const auto& value) { encoder.set(number_, value); }, covariate.value);
    }
    for (const Finding& finding : recording.findings) findings_.add(number_, finding);
    subjects_.row().raw(bytes_of(recording.subject));
    subject_hashes_.push_back(subject_hash(recording.subject));
    write_start_time(start_times_.row(), recording.start);
    write_details(details_.row(), recording);
    for (TableWriter* table : {&subjects_, &start_times_, &details_}) table->end_row();
    ++number_;
  }

  // After this, the recordings that were added are no longer needed.
  void describe_all() {
    describe_recordings();
    describe_labels();
  }

  Pieces finish() {
    // The indexes and the audit work from the very columns that a reader will see.
    const Segment plain = open_segment(write_layout(layout_).joined());
    parallel_for(3, encoding_.threads, [&](size_t job) {
      if (job == 0 && encoding_.indexed) add_index(plain);
      if (job == 1 && encoding_.audits) audit_segment(plain.contents(), findings_);
      if (job == 2 && encoding_.indexed) add_unions(plain);
    });
    add_findings();
    Pieces file = write_layout(std::move(layout_));
    std::ranges::move(parts_, std::back_inserter(file.storage));
    return file;
  }

 private:
  // One recording's events of a label.
  struct Share {
    const PackedRecording* recording;
    std::span<const CellRange> events;
    std::span<const PackedRecording::Run> runs;
    uint32_t number;
    int64_t factor;  // from the recording's ticks to the segment's
  };
  using Attributes = std::map<std::string_view, ValueEncoder>;

  static CellRange refined(CellRange range, int64_t factor) {
    return {refine(range.start, factor), refine(range.end, factor)};
  }

  // Gives the cell after the last that an event holds.
  Cell add_labels(const PackedRecording& recording) {
    const int64_t factor = timebase_.ticks_per_second() / recording.timebase.ticks_per_second();
    for (const PackedRecording::Label& label : recording.labels) {
      labels_[label.name].push_back({&recording, label.events, label.runs, number_, factor});
    }
    for (const std::string& name : recording.attribute_names) attribute_names_.try_emplace(name);
    return refine(recording.reach, factor);
  }

  static void add_attributes(const Share& share, size_t first_row, Attributes& attributes) {
    const PackedRecording& recording = *share.recording;
    const std::vector<std::string>& texts = recording.facts.texts;
    ValueEncoder* encoder = nullptr;
    uint32_t name = 0;
    for (const PackedRecording::Run& run : share.runs) {
      if (encoder == nullptr || run.name != name) {
        name = run.name;
        encoder = &attributes[recording.attribute_names[name]];
      }
      if (run.value < texts.size()) {
        encoder->set(first_row + run.first, texts[run.value], run.count);
      } else {
        encoder->set(first_row + run.first, recording.numbers[run.value - texts.size()]);
      }
    }
  }

  // The recording's end, and where kRecordingLabel holds.
  void add_extent(const Recording& recording, Cell reach) {
    const Cell stated = recording.stated_length ? timebase_.cell(*recording.stated_length) : 0;
    const Cell end = std::max(stated, reach & ~Cell{1});
    ends_.push_back(end);

    std::vector<CellRange> gaps;
    for (const Gap& given : recording.gaps) {
      const Gap gap = clipped(given, seconds_of(end, timebase_.ticks_per_second()));
      if (gap.start < gap.end) gaps.push_back({timebase_.cell(gap.start), timebase_.cell(gap.end)});
    }
    std::ranges::sort(gaps);
    Cell from = 0;
    for (const CellRange gap : gaps) {
      if (from < gap.start) extent_.add(number_, {from, gap.start});
      from = std::max(from, gap.end);
    }
    const Cell to = std::max(end, reach);
    if (from < to) extent_.add(number_, {from, to});
  }

  Part keep(Bytes bytes) {
    const Part part{bytes, checksum(bytes)};
    const std::lock_guard lock(mutex_);
    parts_.push_back(std::move(bytes));
    return part;
  }

  template <class T>
  Part keep_array(const std::vector<T>& values) {
    ByteWriter writer;
    writer.array(values);
    return keep(writer.take());
  }

  void describe_recordings() {
    layout_.recordings = number_;
    layout_.ticks_per_second = timebase_.ticks_per_second();
    layout_.last_cell = timebase_.last_cell();
    layout_.wide = timebase_.wide();
    layout_.summary_shift = choose_summary_shift(ends_);
    std::ranges::sort(subject_hashes_);
    layout_.subjects = keep(subjects_.take());
    layout_.subject_hashes = keep_array(subject_hashes_);
    layout_.ends = keep_array(ends_);
    layout_.start_times = keep(start_times_.take());
    layout_.details = keep(details_.take());
    for (auto& [name, encoder] : covariates_) {
      layout_.covariate_names.push_back(name);
      layout_.covariates.push_back(keep(encoder.finish(number_)));
    }
  }

  void describe_labels() {
    for (auto& [name, position] : attribute_names_) {
      position = layout_.attribute_names.size();
      layout_.attribute_names.emplace_back(name);
    }
    for (const auto& [name, shares] : labels_) layout_.labels.emplace_back(name);
    layout_.label_parts.resize(labels_.size());
    // Each thread takes a label at a time, so that one list's memory serves them all.
    std::atomic<size_t> next = 0;
    parallel_for(thread_count(encoding_.threads), encoding_.threads, [&](size_t) {
      IntervalList events;
      for (size_t label = next++; label < labels_.size(); label = next++) {
        layout_.label_parts[label] = describe(labels_.at(layout_.labels[label]), events);
      }
    });
    layout_.label_parts.push_back(describe(extent_, {}));
  }

  LabelParts describe(const std::vector<Share>& shares, IntervalList& events) {
    events.clear();
    Attributes attributes;
    for (const Share& share : shares) {
      add_attributes(share, events.ranges.size(), attributes);
      std::ranges::transform(share.events, events.extend(share.number, share.events.size()),
                             [&](CellRange range) { return refined(range, share.factor); });
    }
    return describe(events, std::move(attributes));
  }

  // Nothing seeks in a union, so it needs no summary.
  LabelParts describe(const IntervalList& events, Attributes attributes, bool is_union = false) {
    const IntervalList stretches = events.merged();
    LabelParts parts;
    parts.statistics = {events.ranges.size(), stretches.ranges.size(), events.recordings.size(),
                        stretches.count_points_at(ends_)};
    parts.sparse = 2 * stretches.ranges.size() < number_;
    parts.brief = is_union || stretches.ranges.size() < index::kCopiedListLength * number_;
    parts.unmerged = stretches.ranges.size() == events.ranges.size();
    parts.stretches = keep(encode_intervals(stretches, stretch_shape(layout_, parts)));
    parts.checked = encoding_.indexed && !layout_.wide && !parts.brief;
    if (parts.checked)
      parts.checks = keep(encode_checks(parts.stretches.bytes, stretch_shape(layout_, parts)));
    if (!parts.unmerged) parts.events = keep(encode_intervals(events, event_shape(layout_, parts)));
    for (auto& [name, encoder] : attributes) {
      parts.attributes.push_back(
          {attribute_names_.at(name), keep(encoder.finish(events.ranges.size()))});
    }
    return parts;
  }

  void add_unions(const Segment& plain) {
    layout_.unions = choose_unions(layout_.labels);
    for (const std::vector<size_t>& labels : layout_.unions) {
      layout_.label_parts.push_back(describe(union_of(plain.contents(), labels), {}, true));
    }
  }

  void add_findings() {
    FindingsEncoder::Parts parts = findings_.finish();
    layout_.findings = keep(std::move(parts.groups));
    layout_.finding_details = keep(std::move(parts.details));
    layout_.audited = true;
  }

  void add_index(const Segment& plain) {
    std::vector<Column> columns;
    for (const std::string& label : plain.labels()) columns.push_back(plain.stretches(label));
    for (Bytes& part : index::build_segment_index(columns, number_, encoding_.threads)) {
      layout_.index.push_back(keep(std::move(part)));
    }
    layout_.indexed = true;
  }

  Encoding encoding_;
  Timebase timebase_;
  uint32_t number_ = 0;  // of the recording being added
  std::map<std::string_view, std::vector<Share>> labels_;
  IntervalList extent_;
  std::map<std::string_view, size_t> attribute_names_;
  std::map<std::string, ValueEncoder> covariates_;
  TableWriter subjects_;
  TableWriter start_times_;
  TableWriter details_;
  std::vector<uint32_t> subject_hashes_;
  std::vector<Cell> ends_;
  FindingsEncoder findings_;

  Layout layout_;
  std::mutex mutex_;
  std::vector<Bytes> parts_;  // what layout_ points into
};

}  // namespace

Pieces encode_segment(Batch batch, Encoding encoding) {
  constexpr size_t kEventsWorthSharing = 50'000;
  if (batch.events < kEventsWorthSharing) encoding.threads = 1;
  SegmentEncoder encoder(batch, encoding);
  for (const PackedRecording& recording : batch.recordings) encoder.add(recording);
  encoder.describe_all();
  batch = {};  // the indexes can use its memory
  return encoder.finish();
}

}  // namespace qel::store
