#include <fmt/core.h>

#include <algorithm>

#include "runtime/store/contents.h"
#include "runtime/store/unions.h"

namespace qel::store {
namespace {

void verify_events(const IntervalList& events, std::span<const Cell> ends) {
  for (size_t i = 0; i < events.recordings.size(); ++i) {
    const std::span<const CellRange> ranges(events.ranges.data() + events.offsets[i],
                                            events.ranges.data() + events.offsets[i + 1]);
    require(std::ranges::is_sorted(ranges), "they are out of order");
    for (const CellRange range : ranges) {
      require(range.start >= 0 && range.start < range.end &&
                  range.end <= ends[events.recordings[i]] + 1,
              "one lies outside its recording");
    }
  }
}

// All else that is stored of a label follows from its events, so it is made again and compared.
void verify_label(const Segment::Contents& contents, size_t label) {
  const LabelParts& parts = contents.layout().label_parts[label];
  const IntervalList events = contents.stored_events(label).list();
  verify_events(events, contents.ends());
  const IntervalList stretches = events.merged();
  require(stretches == contents.stored_stretches(label).list(), "the stretches disagree");
  require(stretches.recordings.size() == parts.statistics.recordings &&
              stretches.count_points_at(contents.ends()) == parts.statistics.points_at_end,
          "the counts disagree");
  require(text_of(encode_intervals(stretches, stretch_shape(contents.layout(), parts))) ==
              text_of(parts.stretches.bytes),
          "the summary disagrees");
  require(!parts.checked || text_of(verified(contents.image(), parts.checks)) ==
                                text_of(encode_checks(parts.stretches.bytes,
                                                      stretch_shape(contents.layout(), parts))),
          "the checks disagree");
  for (size_t i = 0; i < parts.attributes.size(); ++i) contents.attribute(label, i);
}

void verify_subjects(const Segment& segment) {
  std::vector<uint32_t> hashes(segment.size());
  for (size_t r = 0; r < segment.size(); ++r) hashes[r] = subject_hash(segment.subject(r));
  std::ranges::sort(hashes);
  require(std::ranges::equal(hashes, segment.contents().subject_hashes()), "the hashes disagree");
}

}  // namespace

void Segment::verify() const {
  // A copy of its own, so that what is decoded here is not kept.
  const Segment copy = open_segment(contents_->image());
  const Contents& fresh = copy.contents();
  const Layout& layout = fresh.layout();
  std::string part = "subjects";
  try {
    verify_subjects(copy);
    for (size_t r = 0; r < size(); ++r) {
      copy.start_time(r);
      copy.sources(r);
    }
    for (size_t i = 0; i < layout.covariates.size(); ++i) fresh.covariate(i);
    for (size_t i = 0; i < layout.index.size(); ++i) fresh.index_part(i);
    for (size_t label = 0; label < layout.label_parts.size(); ++label) {
      part = fmt::format("events of {}", fresh.label_name(label));
      verify_label(fresh, label);
    }
    for (size_t i = 0; i < layout.unions.size(); ++i) {
      require(union_of(fresh, layout.unions[i]) ==
                  fresh.stored_stretches(layout.labels.size() + 1 + i).list(),
              "it disagrees with its labels");
    }
    if (layout.audited) {
      for (const FindingGroup& group : fresh.findings()) fresh.finding_detail(group, 0);
      part = "findings' details";
      verified(fresh.image(), layout.finding_details);
    }
    part = "tail";
    verify_tail(fresh.image().bytes());
  } catch (const Damage& damage) {
    fresh.report(part, damage);
  }
  release_pages(fresh.image());
}

}  // namespace qel::store
