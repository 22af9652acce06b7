#include "runtime/formats/readers/edf.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/text/clock.h"
#include "runtime/formats/text/input_limits.h"
#include "runtime/formats/text/numbers.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {
namespace {

// The marks within a time-stamped annotation list.
constexpr char kBeforeDuration = '\x15';
constexpr char kAfterField = '\x14';

std::optional<Rational> annotation_seconds(std::string_view field) {
  std::string text(trim(field).substr(trim(field).starts_with('+') ? 1 : 0));
  std::ranges::replace(text, ',', '.');
  std::optional<Rational> seconds = parse_seconds(text);
  return seconds && *seconds < INT32_MAX && *seconds > INT32_MIN ? seconds : std::nullopt;
}

// After another text, a bare +2 may be a note.
bool starts_list(std::string_view field, bool after_time_keeping) {
  const size_t mark = field.find(kBeforeDuration);
  const std::string_view onset = field.substr(0, mark);
  return (onset.starts_with('+') || onset.starts_with('-')) && annotation_seconds(onset) &&
         (after_time_keeping || mark != std::string_view::npos ||
          onset.find('.') != std::string_view::npos);
}

}  // namespace

EdfReader::EdfReader(const std::filesystem::path& file, Wanted wanted)
    : source_(file), header_(read_edf_header(source_)), wanted_(wanted) {
  const EdfSignal& last = header_.signals.back();
  record_.resize(last.offset + last.samples_per_record * header_.sample_bytes);
  first_waits_ = load_record();  // it may shift the start
}

bool EdfReader::next() { return std::exchange(first_waits_, false) || load_record(); }

void EdfReader::read_samples(size_t signal, std::vector<int32_t>& digital) const {
  const EdfSignal& from = header_.signals.at(signal);
  const auto* bytes = reinterpret_cast<const uint8_t*>(record_.data()) + from.offset;
  digital.resize(from.samples_per_record);
  if (header_.sample_bytes == 2) {
    for (size_t i = 0; i < digital.size(); ++i, bytes += 2) {
      digital[i] = static_cast<int16_t>(bytes[0] | bytes[1] << 8);
    }
    return;
  }
  for (size_t i = 0; i < digital.size(); ++i, bytes += 3) {
    digital[i] = bytes[0] + (bytes[1] << 8) + static_cast<int8_t>(bytes[2]) * (1 << 16);
  }
}

bool EdfReader::load_record() {
  const bool stated = header_.records && loaded_ < *header_.records;
  if (!load_bytes()) {
    if (!stated) return false;
    fail_at(source_.name(), 0,
            fmt::format("it is truncated: it has {} of the {} data records that its header states",
                        loaded_, *header_.records));
  }
  if (header_.records && !stated && is_padding()) return false;
  ++loaded_;
  place_record(parse_annotations());
  for (EdfAnnotation& annotation : annotations_) annotation.onset = annotation.onset - shift_;
  return true;
}

bool EdfReader::load_bytes() {
  if (wanted_ == Wanted::kEverything) {
    return source_.read(record_.data(), record_.size()) == record_.size();
  }
  size_t done = 0;
  for (const EdfSignal& signal : header_.signals) {
    if (!signal.holds_annotations) continue;
    done += source_.skip(signal.offset - done);
    done += source_.read(record_.data() + signal.offset,
                         signal.samples_per_record * header_.sample_bytes);
  }
  return done + source_.skip(record_.size() - done) == record_.size();
}

// Where a file has annotations, each record starts them with its time.
bool EdfReader::is_padding() const {
  const auto annotations = std::ranges::find_if(header_.signals, &EdfSignal::holds_annotations);
  if (annotations == header_.signals.end()) return record_.empty();
  return record_[annotations->offset] != '+' && record_[annotations->offset] != '-';
}

// Returns the time that the record states for itself.
std::optional<Rational> EdfReader::parse_annotations() {
  annotations_.clear();
  std::optional<Rational> stamp;
  bool first = true;
  for (const EdfSignal& signal : header_.signals) {
    if (!signal.holds_annotations) continue;
    std::string_view bytes(record_.data() + signal.offset,
                           signal.samples_per_record * header_.sample_bytes);
    for (size_t start = 0; (start = bytes.find_first_not_of('\0')) != std::string_view::npos;) {
      const std::string_view list = bytes.substr(start, bytes.find('\0', start) - start);
      const bool blank = trim(list).empty();
      bytes.remove_prefix(
          start + (blank ? list.size() : parse_list(list, std::exchange(first, false), stamp)));
    }
  }
  return stamp;
}

size_t EdfReader::parse_list(std::string_view list, bool first, std::optional<Rational>& stamp) {
  const std::vector<std::string_view> fields = split(list, kAfterField);
  const std::vector<std::string_view> times = split(fields[0], kBeforeDuration);
  const std::optional<Rational> onset = annotation_seconds(times[0]);
  const std::optional<Rational> duration =
      times.size() > 1 && !times[1].empty() ? annotation_seconds(times[1]) : Rational();
  if (!onset || !duration || fields.size() < 2) fail("malformed annotation " + shown(list));
  if (first && fields[1].empty()) stamp = onset;
  for (size_t i = 1; i < fields.size(); ++i) {
    if (fields[i].empty()) continue;
    // Some recorders leave out the NUL that ends a list, so the next one's time follows at once.
    if (i > 1 && i + 2 < fields.size() && starts_list(fields[i], fields[i - 1].empty())) {
      return fields[i].data() - list.data();
    }
    if (annotations_.size() == kMostEvents) fail(past_limit("annotations"));
    annotations_.push_back({*onset, *duration, std::string(fields[i])});
  }
  return list.size();
}

void EdfReader::place_record(const std::optional<Rational>& stamp) {
  // The first record's time shifts the start. But in a file of annotations alone it may be the time
  // of any event, so there only a fraction of a second counts.
  if (loaded_ == 1 && stamp && (header_.has_samples() || stamp->floor() == 0)) {
    // A discontinuous file that lost its first records keeps its time 0, and starts with a gap.
    const bool lost_records =
        header_.discontinuous && *stamp >= std::max<Rational>(header_.record_duration, 1);
    shift_ = lost_records ? 0 : *stamp;
    if (header_.start) header_.start = later_by(*header_.start, shift_);
  }
  record_start_ = end_;
  if (header_.discontinuous && header_.has_samples()) {
    if (!stamp) fail("it does not state its time, as a discontinuous file must");
    // Writers round the stamps of records such as 1/3 s long.
    const Rational rounding(1, 10'000);
    const Rational start = (*stamp - shift_).reduced();
    if (start < end_ - rounding) fail("it starts before the previous record ends");
    if (start > end_ + rounding) {
      if (gaps_.size() == kMostEvents) fail(past_limit("gaps"));
      gaps_.push_back({end_, start});
      record_start_ = start;
    }
  }
  end_ = (record_start_ + header_.record_duration).reduced();
}

void EdfReader::fail(std::string_view cause) const {
  fail_at(source_.name(), 0, fmt::format("data record {}: {}", loaded_, cause));
}

}  // namespace qel::formats
