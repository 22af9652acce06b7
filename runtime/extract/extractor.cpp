#include "runtime/extract/extractor.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <tuple>
#include <utility>

#include "runtime/extract/block.h"
#include "runtime/index/segment_index.h"
#include "runtime/store/indexes.h"

namespace qel::extract {
namespace {

// Past this many stretches a recording, a summary cannot count them.
constexpr size_t kLongList = 256;
constexpr size_t kChunkTargets = 1024;
constexpr size_t kFoundEvents = 256;
constexpr size_t kPrefetchDistance = 24;

// For each mask of a block, which of its bits are set, and how many.
struct SetBits {
  std::array<std::array<uint32_t, kBlockEvents>, 1U << kBlockEvents> positions{};
  std::array<uint8_t, 1U << kBlockEvents> count{};
};

constexpr SetBits kSetBits = [] {
  SetBits table;
  for (uint32_t mask = 0; mask < table.count.size(); ++mask) {
    for (uint32_t bit = 0; bit < kBlockEvents; ++bit) {
      if ((mask >> bit & 1) != 0) table.positions[mask][table.count[mask]++] = bit;
    }
  }
  return table;
}();

uint32_t events_starting_before(const store::Column& events, size_t recording, Cell t) {
  const size_t first = 2 * size_t{events.offsets[recording]};
  const uint32_t size = index::list_size(events, recording);
  return events.wide ? index::count_up_to<2>(static_cast<const int64_t*>(events.bounds) + first,
                                             size, t - 1)
                     : index::count_up_to<2>(static_cast<const int32_t*>(events.bounds) + first,
                                             size, t - 1);
}

}  // namespace

// One call of find(). It takes a chunk of targets through one label at a time, so that each column
// is read front to back, and knows where to read long before it does.
template <class Bound>
class Extractor::Pass {
 public:
  Pass(const Extractor& extractor, Relation relation, const std::function<void(const Found&)>& sink)
      : extractor_(extractor), relation_(relation), sink_(sink) {}

  void run(std::span<const Target> targets) {
    while (!targets.empty()) {
      load(targets.first(std::min(targets.size(), kChunkTargets)));
      targets = targets.subspan(chunk_.size());
      if (extractor_.cascade_) locate_in_cascade(*extractor_.cascade_);
      for (const Label& label : extractor_.labels_) {
        const size_t count = seek(label);
        if (label.events.bounds != label.stretches.bounds) skip_merged_events(label, count);
        switch (relation_) {
          case Relation::kOverlapping: scan<Relation::kOverlapping>(label, count); break;
          case Relation::kCovering: scan<Relation::kCovering>(label, count); break;
          case Relation::kInside: scan<Relation::kInside>(label, count); break;
        }
      }
    }
  }

 private:
  // The events from `first` up to `last` that a target may concern.
  struct Candidates {
    uint32_t target;
    uint32_t first;
    uint32_t last;
  };

  // What the inner loops need of the targets, packed to stay in the first cache.
  void load(std::span<const Target> chunk) {
    chunk_ = chunk;
    for (size_t i = 0; i < chunk.size(); ++i) {
      const Target& target = chunk[i];
      cells_[i] = {Bound(target.previous_end), Bound(target.start), Bound(target.end),
                   Bound(target.next_end)};
      const size_t bucket =
          std::min<size_t>(target.start >> extractor_.summary_shift_, store::kSummaryBuckets - 1);
      buckets_[i] = static_cast<uint32_t>(target.recording * store::kSummaryBuckets + bucket);
    }
  }
  uint32_t recording_of(size_t target) const { return buckets_[target] / store::kSummaryBuckets; }

  void locate_in_cascade(const index::CascadeView& view) {
    const size_t labels = view.lists.size();
    located_.resize(chunk_.size() * labels);
    for (size_t i = 0; i < chunk_.size(); ++i) {
      index::locate_all(view, chunk_[i].recording, chunk_[i].start,
                        std::span(located_).subspan(i * labels, labels));
    }
  }

  // passed(i) counts some or all of the stretches that end before target i. At least as many events
  // do, and they are the first ones. Gives the number of targets with any event left.
  template <class Passed>
  size_t list_candidates(const Label& label, Passed passed) {
    const uint32_t* offsets = label.events.offsets;
    Candidates* out = candidates_.data();
    for (uint32_t i = 0, size = chunk_.size(); i < size; ++i) {
      const uint32_t first = offsets[recording_of(i)] + passed(i, chunk_[i]);
      const uint32_t last = offsets[recording_of(i) + 1];
      *out = {i, first, last};
      out += static_cast<size_t>(first < last);
    }
    return out - candidates_.data();
  }

  size_t seek(const Label& label) {
    const store::Column stretches = label.stretches;
    if (label.seek == Seek::kSummary) {
      return list_candidates(label, [&](size_t i, const Target& t) -> uint32_t {
        const uint8_t passed = stretches.summary[buckets_[i]];
        if (passed == UINT8_MAX) [[unlikely]] {
          return index::search(stretches, t.recording, t.start);
        }
        return passed;
      });
    }
    if (label.seek == Seek::kCascade) {
      const size_t labels = located_.size() / chunk_.size();
      return list_candidates(
          label, [&](size_t i, const Target&) { return located_[i * labels + label.number]; });
    }
    if (label.seek == Seek::kFcfc && extractor_.fcfc_ && extractor_.anchor_) {
      return list_candidates(label, [&view = *extractor_.fcfc_, anchor = *extractor_.anchor_,
                                     target = label.number](size_t, const Target& t) {
        return index::next_live(view, t.recording, anchor, t.position, target);
      });
    }
    return list_candidates(label, [&](size_t, const Target& t) {
      return index::search(stretches, t.recording, t.start);
    });
  }

  // Where many events were merged, as a stage's epochs are, a stretch's position is far short of
  // that of its first event.
  void skip_merged_events(const Label& label, size_t count) {
    for (Candidates& candidates : std::span(candidates_).first(count)) {
      const Target& target = chunk_[candidates.target];
      const size_t r = target.recording;
      const uint32_t stretches = index::list_size(label.stretches, r);
      if (index::list_size(label.events, r) <= stretches + kBlockEvents) continue;
      const uint32_t live = index::search(label.stretches, r, target.start);
      const Cell start =
          live < stretches ? label.stretches[label.stretches.offsets[r] + live].start : kFarCell;
      candidates.first =
          label.events.offsets[r] +
          events_starting_before(label.events, r, std::max(start, target.previous_end));
    }
  }

  // Each round tests one block of every candidate, and keeps those that need another.
  template <Relation kRelation>
  void scan(const Label& label, size_t count) {
    const auto pairs = [bounds = static_cast<const Bound*>(label.events.bounds)](size_t event) {
      return bounds + 2 * event;
    };
    size_t found = 0;
    while (count > 0) {
      size_t kept = 0;
      for (size_t i = 0; i < count; ++i) {
        const uint32_t ahead = candidates_[std::min(i + kPrefetchDistance, count - 1)].first;
        __builtin_prefetch(pairs(ahead));
        __builtin_prefetch(pairs(ahead + kBlockEvents));
        const auto [target, first, last] = candidates_[i];
        const BlockVerdict verdict = test_block<kRelation>(pairs(first), cells_[target]);
        const uint32_t begun = verdict.begun & ((1U << std::min(last - first, kBlockEvents)) - 1);
        found = append(found, recording_of(target), first, begun & verdict.holds);
        if (found >= kFoundEvents) deliver(label, std::exchange(found, 0));
        candidates_[kept] = {target, first + kBlockEvents, last};
        kept += begun >> (kBlockEvents - 1);
      }
      count = kept;
    }
    if (found > 0) deliver(label, found);
  }

  // Writes a whole block, and keeps as much of it as the mask says.
  size_t append(size_t found, uint32_t recording, uint32_t first, uint32_t mask) {
    using Block = uint32_t __attribute__((vector_size(kBlockEvents * sizeof(uint32_t))));
    Block events;
    std::memcpy(&events, kSetBits.positions[mask].data(), sizeof events);
    events += first;
    const Block recordings = Block{} + recording;
    std::memcpy(&events_[found], &events, sizeof events);
    std::memcpy(&recordings_[found], &recordings, sizeof recordings);
    return found + kSetBits.count[mask];
  }

  void deliver(const Label& label, size_t found) {
    sink_({label.number, {recordings_.data(), found}, {events_.data(), found}});
  }

  const Extractor& extractor_;
  Relation relation_;
  const std::function<void(const Found&)>& sink_;
  std::span<const Target> chunk_;
  std::vector<uint32_t> located_;  // by target, then by label
  std::array<TargetCells<Bound>, kChunkTargets> cells_;
  std::array<uint32_t, kChunkTargets> buckets_;  // positions in a summary
  std::array<Candidates, kChunkTargets> candidates_;
  std::array<uint32_t, kFoundEvents + kBlockEvents> recordings_;
  std::array<uint32_t, kFoundEvents + kBlockEvents> events_;
};

Extractor::Extractor(const store::Segment& segment, Selection selection)
    : wide_(segment.wide()), summary_shift_(segment.summary_shift()), anchor_(selection.anchor) {
  const auto choose = [&](const store::Column& stretches) {
    if (selection.plan == Plan::k2dfc) return Seek::kCascade;
    if (selection.plan == Plan::kFcfc && anchor_) return Seek::kFcfc;
    const size_t length = stretches.offsets[segment.size()] / std::max<size_t>(segment.size(), 1);
    if (length < kLongList) return Seek::kSummary;
    if (selection.plan != Plan::kAuto) return Seek::kSearch;
    if (anchor_) return Seek::kFcfc;
    return length >= index::kCascadeList && store::stores_cascade(segment) ? Seek::kCascade
                                                                           : Seek::kSearch;
  };
  std::vector<size_t> by_fcfc;
  std::vector<size_t> by_cascade;
  for (const size_t number : selection.labels) {
    const std::string& name = segment.labels()[number];
    const store::Column stretches = segment.stretches(name);
    labels_.push_back({number, name, stretches, segment.events(name), choose(stretches)});
    if (labels_.back().seek == Seek::kFcfc) by_fcfc.push_back(number);
    if (labels_.back().seek == Seek::kCascade) by_cascade.push_back(number);
  }
  size_t next = segment.labels().size();
  for (const std::string& name : selection.spellings) {
    const std::string_view served = segment.resolve(name);
    labels_.push_back(
        {next++, name, segment.stretches(served), segment.events(served), Seek::kSearch});
  }
  if (anchor_ && !by_fcfc.empty())
    fcfc_ = index::FcfcView(store::fcfc_of(segment), {&*anchor_, 1}, by_fcfc);
  if (!by_cascade.empty()) cascade_.emplace(store::cascade_of(segment), by_cascade);
}

const Extractor::Label& Extractor::label_numbered(size_t number) const {
  return *std::ranges::lower_bound(labels_, number, {}, &Label::number);
}

void Extractor::find(const Targets& targets, const std::function<void(const Found&)>& sink) const {
  if (wide_) {
    Pass<int64_t>(*this, targets.relation(), sink).run(targets.all());
  } else {
    Pass<int32_t>(*this, targets.relation(), sink).run(targets.all());
  }
}

std::vector<EventPosition> Extractor::find_in_order(const Targets& targets) const {
  struct Timed {
    CellRange range;
    EventPosition position;
  };
  if (targets.all().empty()) return {};
  const uint32_t first = targets.all().front().recording;
  std::vector<std::vector<Timed>> by_recording(targets.all().back().recording - first + 1);
  size_t total = 0;
  find(targets, [&](const Found& found) {
    const store::Column& events = label_numbered(found.label).events;
    for (size_t i = 0; i < found.events.size(); ++i) {
      by_recording[found.recordings[i] - first].push_back(
          {events[found.events[i]],
           {found.recordings[i], static_cast<uint32_t>(found.label), found.events[i]}});
    }
    total += found.events.size();
  });
  std::vector<EventPosition> positions;
  positions.reserve(total);
  for (std::vector<Timed>& events : by_recording) {
    std::sort(events.begin(), events.end(), [](const Timed& a, const Timed& b) {
      if (a.range.start != b.range.start) return a.range.start < b.range.start;
      return std::tie(a.range.end, a.position) < std::tie(b.range.end, b.position);
    });
    for (const Timed& event : events) positions.push_back(event.position);
  }
  return positions;
}

}  // namespace qel::extract
