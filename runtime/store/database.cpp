#include "runtime/store/database.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "runtime/base/error.h"
#include "runtime/base/parallel.h"
#include "runtime/store/contents.h"
#include "runtime/store/encode.h"
#include "runtime/store/excerpt.h"
#include "runtime/store/manifest.h"
#include "runtime/store/study.h"

namespace qel::store {
namespace {

Manifest required_manifest(const std::filesystem::path& path, StudyNotes& notes) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (error) throw InputError(fmt::format("cannot open {}: {}", path.string(), error.message()));
  if (std::filesystem::is_directory(status)) {
    const bool unfinished = awaits_first_commit(path);
    if (std::optional<Manifest> manifest = read_manifest(path, &notes)) return std::move(*manifest);
    if (!unfinished) report_damage(path.string(), fmt::format("{} is missing", kManifestFile));
  }
  throw InputError(path.string() + (Database::is_database(path)
                                        ? " holds no database yet: writing it has not finished"
                                        : " is not a qel database"));
}

Segment open_listed(Image image, const SegmentEntry& entry) {
  if (image.size != entry.size) {
    report_damage(image.file.string(),
                  fmt::format("it has {} bytes instead of {}", image.size, entry.size));
  }
  Segment segment = open_segment(std::move(image));
  const Image& opened = segment.contents().image();
  if (SegmentEntry::of(opened) != entry) {
    report_damage(opened.file.string(), "it is not the segment that the manifest lists");
  }
  return segment;
}

std::vector<std::string> united(std::span<const Segment> segments,
                                std::span<const std::string> (Segment::*names)() const) {
  std::unordered_set<std::string_view> distinct;
  for (const Segment& segment : segments) {
    for (const std::string& name : (segment.*names)()) distinct.insert(name);
  }
  std::vector<std::string> sorted(distinct.begin(), distinct.end());
  std::ranges::sort(sorted);
  return sorted;
}

std::vector<Segment> segments_in_memory(std::vector<Recording> recordings, bool indexed,
                                        bool audits) {
  std::vector<Batch> batches;
  Batcher batcher([&](Batch batch) { batches.push_back(std::move(batch)); });
  std::unordered_set<std::string> subjects;
  for (Recording& recording : recordings) {
    if (!subjects.insert(recording.subject).second) {
      throw InputError(fmt::format("subject '{}' is given twice", recording.subject));
    }
    batcher.add(PackedRecording(std::move(recording)));
  }
  batcher.flush();

  std::vector<Segment> segments(batches.size(), Segment(nullptr));
  parallel_for(batches.size(), 0, [&](size_t i) {
    segments[i] =
        open_segment(encode_segment(std::move(batches[i]), {indexed, audits, 0}).joined());
  });
  return segments;
}

}  // namespace

Database Database::open(const std::filesystem::path& path) {
  StudyNotes notes;
  Manifest manifest = required_manifest(path, notes);
  // A writer may delete a segment between our reading the manifest and opening it; we then start
  // again. A manifest can even come back as it was, so only a repeated absence is damage.
  constexpr int kAttempts = 3;
  std::vector<Segment> segments;
  for (int absences = 0; segments.size() < manifest.size();) {
    const SegmentEntry entry = manifest[segments.size()];
    if (std::optional<Image> image = map_file(path / entry.file_name())) {
      segments.push_back(open_listed(std::move(*image), entry));
      continue;
    }
    const Manifest earlier = std::exchange(manifest, required_manifest(path, notes));
    absences = earlier == manifest ? absences + 1 : 0;
    if (absences == kAttempts) report_damage(path.string(), entry.file_name() + " is missing");
    segments.clear();
  }
  return {std::move(segments), std::move(notes)};
}

Database::Database(std::vector<Segment> segments, StudyNotes notes)
    : segments_(std::move(segments)),
      study_(std::make_shared<const Study>(segments_, std::move(notes))) {
  for (Segment& segment : segments_) segment.study_ = study_;
}

const Study& Database::study() const {
  static const Study kEmpty({}, {});
  return study_ ? *study_ : kEmpty;
}

const StudyNotes& Database::notes() const { return study().notes(); }

Database Database::in_memory(std::vector<Recording> recordings, bool indexed, StudyNotes notes) {
  return {segments_in_memory(std::move(recordings), indexed, true), std::move(notes)};
}

Database excerpt_of(const Database& study, std::vector<Recording> recordings, StudyNotes notes) {
  std::vector<Segment> segments = segments_in_memory(std::move(recordings), true, false);
  const size_t own = segments.size();
  segments.insert(segments.end(), study.segments().begin(), study.segments().end());
  return Database(std::move(segments), std::move(notes)).slice(0, own);
}

bool Database::is_database(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path / kManifestFile, ignored) ||
         std::filesystem::exists(path / kLockFile, ignored) || !list_segment_files(path).empty();
}

Database Database::slice(size_t first, size_t count) const {
  const std::span<const Segment> rest = segments().subspan(std::min(first, segments_.size()));
  const std::span<const Segment> chosen = rest.first(std::min(count, rest.size()));
  Database part;
  part.study_ = study_;
  part.segments_.assign(chosen.begin(), chosen.end());
  return part;
}

size_t Database::size() const {
  size_t recordings = 0;
  for (const Segment& segment : segments_) recordings += segment.size();
  return recordings;
}

std::optional<Location> Database::find(std::string_view subject) const {
  for (size_t segment = 0; segment < segments_.size(); ++segment) {
    if (const std::optional<size_t> recording = segments_[segment].find_subject(subject)) {
      return Location{segment, *recording};
    }
  }
  return std::nullopt;
}

std::vector<std::string> Database::labels() const { return united(segments_, &Segment::labels); }

std::vector<std::string> Database::attribute_names() const {
  return united(segments_, &Segment::attribute_names);
}

std::vector<std::string> Database::covariate_names() const {
  return united(segments_, &Segment::covariate_names);
}

LabelStatistics Database::statistics(std::string_view label) const {
  LabelStatistics total;
  for (const Segment& segment : segments_) total += segment.statistics(label);
  return total;
}

Footprint Database::footprint() const {
  Footprint sum;
  for (const Segment& segment : segments_) {
    const Footprint part = segment.footprint();
    sum.total += part.total;
    sum.intervals += part.intervals;
    sum.attributes += part.attributes;
    sum.indexes += part.indexes;
  }
  return sum;
}

std::string Database::fingerprint() const {
  Manifest manifest;
  for (const Segment& segment : segments_) {
    manifest.push_back(SegmentEntry::of(segment.contents().image()));
  }
  // What is accepted changes what flagged() gives. With no notes, it is as in version 1.
  const uint64_t sum = notes() == StudyNotes() ? checksum(std::as_bytes(std::span(manifest)))
                                               : checksum(encode_manifest(manifest, notes()));
  return fmt::format("{:016x}", sum);
}

}  // namespace qel::store
