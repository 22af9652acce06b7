// Reads events from columns: subject, label, start, end, closed, then attributes.
// As in the plain table, `recording` rows give the extent, the covariates and the start time.
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <list>

#include "runtime/base/fault.h"
#include "runtime/formats/night/labelling.h"
#include "runtime/formats/table/covariates.h"
#include "runtime/formats/table/headings.h"
#include "runtime/formats/text/text_source.h"
#include "runtime/import/step4_join_files.h"
#include "runtime/store/excerpt.h"
#include "tools/python/native/operations.h"

namespace qel::python {
namespace {

constexpr std::string_view kSourceName = "<events>";
constexpr std::array<std::string_view, 3> kSaturation = {"nadir", "baseline", "drop"};
enum Place : uint8_t { kSubjectAt, kLabelAt, kStartAt, kEndAt, kClosedAt, kAttributesAt };

template <class Element>
std::span<const Element> array_of(std::string_view bytes) {
  return {reinterpret_cast<const Element*>(bytes.data()), bytes.size() / sizeof(Element)};
}

// Doubles, or codes into a dictionary. It points into the request.
class GivenColumn {
 public:
  GivenColumn(const Request& request, size_t index)
      : heading(request.all("heading").at(index)),
        numbers_(array_of<double>(request.all("numbers").at(index))) {
    const std::string_view data = request.all("data").at(index);
    if (request.all("kind").at(index) == "time") {
      reals_ = array_of<double>(data);
      return;
    }
    codes = array_of<int32_t>(data);
    std::string_view joined = request.all("texts").at(index);
    for (const int32_t size : array_of<int32_t>(request.all("sizes").at(index))) {
      texts.push_back(joined.substr(0, size));
      joined.remove_prefix(size + 1);
    }
  }

  // Empty if it is missing. A double gives the shortest decimal that stands for it.
  std::string spelled(size_t row) const {
    if (reals_.empty()) return codes[row] < 0 ? "" : std::string(texts[codes[row]]);
    if (std::isnan(reals_[row])) return "";
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.begin(), digits.end(), reals_[row]).ptr};
  }
  bool is_number(size_t row) const { return !reals_.empty() || !std::isnan(numbers_[codes[row]]); }

  std::string_view heading;
  std::span<const int32_t> codes;
  std::vector<std::string_view> texts;

 private:
  std::span<const double> numbers_;
  std::span<const double> reals_;
};

class EventReader {
 public:
  explicit EventReader(const Request& request)
      : options_(import_options(request)),
        vocabulary_(Vocabulary::standard()),
        verbatim_(request.has("verbatim")),
        saturation_(request.has("saturation")),
        all_stages_(formats::Heading(request.text("label_heading")).names_stages()),
        start_unit_(formats::Heading(request.text("start_heading")).unit),
        extent_unit_(formats::Heading(request.text("extent_heading")).unit) {
    const size_t count = request.all("heading").size();
    for (size_t i = 0; i < count; ++i) columns_.emplace_back(request, i);
    for (const auto& file : options_.label_files) {
      vocabulary_.extend(formats::TextSource(file, options_.encoding).read_all(), file.string());
    }
    for (const auto& file : options_.covariate_files) covariates_.emplace_back(file, options_);
  }

  // In the order of the subjects' dictionary.
  std::vector<Recording> read() {
    const GivenColumn& subjects = columns_[kSubjectAt];
    std::vector<std::vector<size_t>> rows(subjects.texts.size());
    for (size_t row = 0; row < subjects.codes.size(); ++row) {
      if (subjects.spelled(row).empty()) fail(row, "the subject is missing");
      rows[subjects.codes[row]].push_back(row);
    }
    std::vector<Recording> recordings;
    recordings.reserve(rows.size());
    for (size_t i = 0; i < rows.size(); ++i) {
      options_.progress(i, rows.size());
      recordings.push_back(read_subject(subjects.texts[i], rows[i]));
    }
    return recordings;
  }

  formats::ImportSummary summary;

 private:
  [[noreturn]] static void fail(size_t row, const std::string& cause) {
    throw InputError("row " + std::to_string(row) + " of the events (counted from 0): " + cause);
  }

  Recording read_subject(std::string_view subject, const std::vector<size_t>& rows) {
    Recording recording{.subject = std::string(subject)};
    formats::Draft draft(std::string(kSourceName), options_, vocabulary_, recording);
    draft.conventions.stage_ends = formats::Conventions::StageEnds::kAsWritten;
    draft.conventions.recording_rows = true;
    draft.conventions.exported = verbatim_;
    draft.conventions.all_stages = all_stages_;
    for (const size_t row : rows) {
      try {
        add_event(row, draft);
        attach_all(row, draft);
      } catch (const Fault& fault) {
        fail(row, fault.what());
      }
    }
    std::vector<formats::Part> parts;
    importing::merge_facts(recording, parts.emplace_back(std::move(draft).finish()));
    importing::merge_events(recording, std::move(parts), options_, summary);
    if (!recording.start) recording.start = options_.start_time;
    for (const formats::CovariateTable& table : covariates_) {
      if (table.attach(recording, subject) != formats::CovariateTable::kNoRow) continue;
      summary.unmatched.add("recordings have no row in " + table.name(), subject);
    }
    return recording;
  }

  void add_event(size_t row, formats::Draft& draft) const {
    std::string label = columns_[kLabelAt].spelled(row);
    if (verbatim_ && label != kRecordingLabel) label = formats::spelling_of(label, true);
    formats::Timing timing{.start = time(columns_[kStartAt], start_unit_, row)};
    formats::Time extent = time(columns_[kEndAt], extent_unit_, row);
    if (columns_[kEndAt].heading == "duration") {
      timing.duration = std::get<Rational>(std::move(extent));
    } else {
      timing.end = std::move(extent);
    }
    draft.add(label, std::move(timing), closed(columns_[kClosedAt].spelled(row)));
  }

  // Only a start or an end can be a clock time.
  formats::Time time(const GivenColumn& column, const formats::TimeUnit& unit, size_t row) const {
    const std::string text = column.spelled(row);
    if (const std::optional<Rational> count = formats::parse_exported_seconds(text)) {
      return unit.seconds(*count, options_.epoch_length());
    }
    if (column.heading == "duration" || unit.elapsed) {
      if (const std::optional<Rational> elapsed = formats::parse_elapsed(text)) return *elapsed;
    } else if (const std::optional<formats::Stamp> stamp = formats::parse_stamp(text)) {
      return *stamp;
    }
    throw Fault(
        "the " + std::string(column.heading) + " is " +
        (text.empty() ? "missing" : shown(text) + ", which is not a number of seconds or a time"));
  }

  static Closed closed(const std::string& word) {
    for (const Closed ends : {Closed::kLeft, Closed::kBoth, Closed::kRight, Closed::kNeither}) {
      if (word.empty() || word == name_of(ends)) return ends;
    }
    throw Fault("closed is " + shown(word) + ", not left, right, both or neither");
  }

  void attach_all(size_t row, formats::Draft& draft) const {
    std::array<std::optional<Rational>, kSaturation.size()> levels;
    for (const GivenColumn& column : std::span(columns_).subspan(kAttributesAt)) {
      const std::string item = column.spelled(row);
      if (item.empty()) continue;
      std::optional<Rational> value;
      if (column.is_number(row)) value = number(column, item);
      const size_t level = std::ranges::find(kSaturation, column.heading) - kSaturation.begin();
      if (saturation_ && level < levels.size()) {
        levels[level] = value ? value : percentage(item);
        if (levels[level]) continue;
      }
      const uint32_t name = draft.text(column.heading);
      value ? draft.attach_number(name, *std::move(value)) : draft.attach_text(name, item);
    }
    draft.attach_saturation(levels[0], levels[1], levels[2]);
  }

  static Rational number(const GivenColumn& column, const std::string& item) {
    const bool fraction = item.find('/') != std::string::npos;
    std::optional<Rational> value =
        fraction ? Rational::parse(item) : formats::parse_quantity(item);
    if (value) return *std::move(value);
    throw Fault(std::string(column.heading) + " is " + shown(item) +
                ", which is too large or too finely divided");
  }

  static std::optional<Rational> percentage(std::string_view item) {
    if (item.ends_with('%')) item.remove_suffix(1);
    return formats::parse_quantity(trim(item));
  }

  formats::ImportOptions options_;
  Vocabulary vocabulary_;
  bool verbatim_;    // the labels are a database's own, and not spellings to look up
  bool saturation_;  // any two of nadir, baseline and drop give the third
  bool all_stages_;
  formats::TimeUnit start_unit_;
  formats::TimeUnit extent_unit_;
  std::vector<GivenColumn> columns_;
  std::list<formats::CovariateTable> covariates_;
};

}  // namespace

void read_events(const Request& request, Reply& reply) {
  EventReader reader(request);
  std::vector<Recording> recordings = reader.read();
  // What was stored comes with its findings, and reading it back adds none.
  for (Recording& recording : recordings) {
    if (request.has("verbatim")) recording.findings.clear();
  }
  store::StudyNotes notes = receive_findings(request, recordings);
  if (!request.has("verbatim")) notes.add({reader.summary.study_findings});
  if (request.has("excerpt")) {
    const store::Database study =
        request.has("study") ? request.database("study") : store::Database();
    reply.hold(store::excerpt_of(study, std::move(recordings), std::move(notes)));
    return;
  }
  reply.hold(store::Database::in_memory(std::move(recordings), true, std::move(notes)));
  if (!request.has("verbatim")) add_import_notes(reader.summary, reply);
}

}  // namespace qel::python
