#include "runtime/store/writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_set>

#include "runtime/base/error.h"
#include "runtime/store/contents.h"
#include "runtime/store/segment_queue.h"

namespace qel::store {
namespace {

constexpr size_t kLargestRewritten = size_t{8} << 20;

// How many of the old segments stay apart from the new batch that follows them. A segment is merged
// once those after it have grown to a fraction of its size. So the small segments at the end are
// few, and the times that a recording is rewritten are logarithmic in the size of a full segment.
size_t segments_left_unmerged(std::span<const Segment> segments, const Batch& batch) {
  constexpr size_t kGrowth = 4;
  constexpr size_t kEventsPerRecording = 16;  // what a recording itself costs to rewrite
  constexpr size_t kAlwaysMerged = 16'384;
  size_t recordings = batch.recordings.size();
  size_t events = batch.events;
  std::unordered_set<std::string> labels = batch.labels;
  size_t count = segments.size();
  for (; count > 0; --count) {
    const Segment& segment = segments[count - 1];
    size_t own_events = 0;
    for (const std::string& label : segment.labels()) {
      own_events += segment.statistics(label).events;
      labels.insert(label);
    }
    const size_t limit = kGrowth * (events + kEventsPerRecording * recordings);
    recordings += segment.size();
    events += own_events;
    if (own_events + kEventsPerRecording * segment.size() > std::max(limit, kAlwaysMerged) ||
        !fits_segment(recordings, events, labels.size())) {
      break;
    }
  }
  return count;
}

}  // namespace

struct Writer::State {
 public:
  State(const std::filesystem::path& path, const WriteOptions& options)
      : options_(options),
        folder_(path, options.on_wait),
        old_(options.append && !folder_.fresh() ? Database::open(path) : Database()),
        notes_(old_.notes()),
        dropped_(old_.segments().size()),
        queue_(folder_, options.threads),
        indexed_(options.indexed),
        batcher_([this](Batch batch) { queue_.build(std::move(batch), indexed_); }) {}

  void add(PackedRecording recording) {
    claim(recording.facts.subject);
    change([&] { batcher_.add(std::move(recording)); });
  }

  void adopt(const Segment& segment, Origin origin) {
    change([&] {
      if (origin != Origin::kJustWritten) segment.verify();
      for (size_t r = 0; r < segment.size(); ++r) claim(std::string(segment.subject(r)));
      // What is added, rather than linked, merges with the small segments before it.
      if (!segment.audited() ||
          (old_.size() > 0 && segment.contents().image().size < kLargestRewritten)) {
        for (size_t r = 0; r < segment.size(); ++r) batcher_.add(PackedRecording(segment.read(r)));
        return;
      }
      batcher_.flush();
      queue_.keep(folder_.place(segment.contents().image()));
      release_pages(segment.contents().image());
    });
  }

  void remove(const std::string& subject) {
    const std::optional<Location> location = old_.find(subject);
    if (!location) {
      throw InputError(fmt::format("{} has no subject '{}'", folder_.path().string(), subject));
    }
    dropped_[location->segment].insert(location->recording);
    std::erase_if(notes_.accepted, [&](const Acceptance& one) { return one.subject == subject; });
  }

  StudyNotes& notes() { return notes_; }

  void inherit(StudyNotes source) {
    std::set<Acceptance> shared;
    std::erase_if(source.accepted, [&](const Acceptance& one) {
      if (!one.subject.empty()) return false;
      if (!accepted_by_all_sources_ || accepted_by_all_sources_->contains(one)) shared.insert(one);
      return true;
    });
    accepted_by_all_sources_ = std::move(shared);
    notes_.add(source);
  }

  void commit() {
    if (accepted_by_all_sources_ && old_.size() == 0) {
      notes_.accepted.merge(*accepted_by_all_sources_);
    }
    change([&] {
      const Manifest manifest = write_rest();
      if (options_.before_commit) options_.before_commit(preview(manifest));
      folder_.commit(manifest, notes_);
    });
  }

 private:
  // A change that fails half-way spoils the transaction, even if the caller goes on.
  template <class Change>
  void change(const Change& make) {
    if (std::exchange(spoiled_, true)) {
      throw InputError(
          fmt::format("cannot write {} after an earlier error", folder_.path().string()));
    }
    make();
    spoiled_ = false;
  }

  Database preview(const Manifest& manifest) const {
    std::vector<Segment> segments;
    for (const SegmentEntry& entry : manifest) {
      std::optional<Image> image = map_file(folder_.path() / entry.file_name());
      if (!image) report_damage(folder_.path().string(), entry.file_name() + " is missing");
      segments.push_back(open_segment(std::move(*image)));
    }
    return {std::move(segments), notes_};
  }

  void claim(const std::string& subject) {
    if (added_.contains(subject)) {
      throw InputError(fmt::format("subject '{}' is given twice", subject));
    }
    if (const std::optional<Location> location = old_.find(subject)) {
      std::set<size_t>& dropped = dropped_[location->segment];
      if (!options_.replace && !dropped.contains(location->recording)) {
        throw InputError(fmt::format("subject '{}' is already in {}; pass --replace to replace it",
                                     subject, folder_.path().string()));
      }
      dropped.insert(location->recording);
    }
    added_.insert(subject);
  }

  void add_survivors(size_t number) {
    // A copy, so that memory holds what is decoded of only one segment at a time.
    const Segment segment = open_segment(old_.segments()[number].contents().image());
    for (size_t r = 0; r < segment.size(); ++r) {
      if (!dropped_[number].contains(r)) batcher_.add(PackedRecording(segment.read(r)));
    }
    release_pages(segment.contents().image());
  }

  Manifest write_rest() {
    // After a full segment there is no merging, so the rest need not wait for it.
    Batch last = batcher_.take();
    if (!queue_.empty() && !last.recordings.empty())
      queue_.build_now(std::exchange(last, {}), indexed_);
    const Manifest written = queue_.finish();
    const std::span<const Segment> segments = old_.segments();
    const size_t apart =
        last.recordings.empty() ? segments.size() : segments_left_unmerged(segments, last);

    for (size_t i = 0; i < apart; ++i) {
      if (dropped_[i].empty()) {
        queue_.keep(SegmentEntry::of(segments[i].contents().image()));
        continue;
      }
      indexed_ = segments[i].indexed();
      add_survivors(i);
      batcher_.flush();
    }
    for (const SegmentEntry& entry : written) queue_.keep(entry);

    indexed_ = options_.indexed || std::ranges::any_of(segments.subspan(apart), &Segment::indexed);
    if (apart < segments.size()) {
      for (size_t i = apart; i < segments.size(); ++i) add_survivors(i);
      for (PackedRecording& recording : last.recordings) batcher_.add(std::move(recording));
      batcher_.flush();
    } else if (!last.recordings.empty()) {
      queue_.build_now(std::move(last), indexed_);
    }
    return queue_.finish();
  }

  WriteOptions options_;
  LockedFolder folder_;
  Database old_;
  StudyNotes notes_;
  std::optional<std::set<Acceptance>> accepted_by_all_sources_;
  std::vector<std::set<size_t>> dropped_;  // recordings, for each segment of old_
  std::unordered_set<std::string> added_;
  SegmentQueue queue_;  // after folder_, so that its threads end before any rollback
  bool indexed_;        // for the batch being gathered
  Batcher batcher_;
  bool spoiled_ = false;
};

Writer::Writer(const std::filesystem::path& path, const WriteOptions& options)
    : state_(std::make_unique<State>(path, options)) {}

Writer::~Writer() = default;

Writer::State& Writer::state() {
  if (!state_) throw std::logic_error("a Writer is used after its commit");
  return *state_;
}

void Writer::add(PackedRecording recording) { state().add(std::move(recording)); }

void Writer::adopt(const Database& database, Origin origin) {
  for (const Segment& segment : database.segments()) state().adopt(segment, origin);
  inherit(database.notes());
}

void Writer::note(const StudyNotes& notes) { state().notes().add(notes); }

void Writer::inherit(const StudyNotes& notes) { state().inherit(notes); }

void Writer::withdraw_acceptances(const std::string& kind) {
  std::erase_if(state().notes().accepted, [&](const Acceptance& one) { return one.kind == kind; });
}

void Writer::remove(const std::string& subject) { state().remove(subject); }

void Writer::commit() {
  state().commit();
  state_.reset();
}

}  // namespace qel::store
