#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/recording.h"
#include "runtime/formats/night/options.h"
#include "runtime/formats/night/summary.h"
#include "runtime/formats/night/timeline.h"
#include "runtime/vocabulary/vocabulary.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {

// What one file says of one recording. Each spelling has its own entry in recording.labels, so
// a label may be there twice.
struct Part {
  struct Spelling {
    std::string text;
    bool recognised = false;
    bool stage = false;         // it tiles the night with the other stages
    uint32_t last_text = 0;     // the last of recording.texts to be a value of one of its events
    bool among_stages = false;  // it stands in a column of stages
    bool as_written = false;    // it is a stage's name, but does not stand for one here
  };

  std::string file;
  Recording recording;
  std::vector<Spelling> spellings;  // of each label
  ImportSummary summary;

  enum class StartSource : uint8_t { kFirstEvent, kOption, kStated };
  const ImportOptions* options = nullptr;  // that it was read with
  std::optional<ZonedStart> start;
  StartSource start_source = StartSource::kFirstEvent;
  std::optional<ZonedStart> scanned;  // by BIDS's table of scans
  Rational lag;                       // from the recording's start to its own
  Rational clock_origin;              // the time of day at 0, if it is by the clock
  std::optional<ClockChange> clock_change;
  bool stored = false;         // it comes from a database
  bool of_one_export = false;  // each analysis of the night has a file, and this is one
  bool by_clock = false;
  bool by_epoch = false;  // its rows have no times, and are counted from 0

  // Notes what had to be assumed, after the file's name.
  void doubt(const FindingKind& kind, std::string_view seen, std::string about = {});
};

// What is known of a recording's start, besides its time.
struct Origin {
  std::optional<int32_t> zone;
  std::optional<ZonedStart> scanned;  // the same start, by BIDS's table of scans
};

// Where the formats differ on what a row means.
struct Conventions {
  enum class StageEnds : uint8_t { kAsWritten, kIfAllLackOne, kWhereverLacking };

  // When a stage of duration 0 lasts until the next stage.
  StageEnds stage_ends = StageEnds::kIfAllLackOne;
  bool all_stages = false;      // the labels come from a column of stages
  bool short_stages = false;    // "W" and "R" are stages even with no other stage about
  bool recording_rows = false;  // a row labelled `recording` is no event, but states the length
  bool exported = false;        // it is as `qel export` writes it
  bool by_epoch = false;        // the rows have no times of their own
  bool has_ends = false;        // and not durations
  bool has_header = false;      // its start is exact, and its length that of its own samples
  bool keeps_origin = false;    // the start that it states may be another file's
  DateOrder date_order = DateOrder::kUnknown;  // the format's own
  Date date;                                   // of the start, where that is stated without one
  std::string scorer;                          // the attribute that says who scored each event
  std::vector<std::string> type_attributes;    // which may say what kind of apnea an apnea is
  std::string label_column;        // its heading, under which a sidecar explains its codes
  std::string other_stage_column;  // the heading of one that is not the label's
  std::map<std::string, std::string> codes;  // what the file says that its stage numbers mean
};

// Collects what a reader finds, and applies the rules that all formats share.
// Its functions throw a Fault, to which the reader adds the line.
class Draft {
 public:
  // `known` is what other files have said of the recording.
  Draft(std::string file, const ImportOptions& options, const Vocabulary& vocabulary,
        const Recording& known);

  Conventions conventions;
  Origin origin;  // of `known`

  const ImportOptions& options() const { return options_; }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  const std::string& file() const { return part_.file; }
  const Recording& known() const { return known_; }
  // For the length, the start time, gaps and covariates.
  Recording& recording() { return part_.recording; }
  // As far as it is known yet, from other files, this one or the options.
  const std::optional<StartTime>& start() const;
  // Sets the start that the file states, with its offset. False if the text is no clock time.
  bool state_start(std::string_view text, DateOrder order);
  // The start that a table of scans gives the file, which serves if it states none itself.
  void note_scan(const ZonedStart& start);
  // Moves the events that were added so far.
  void shift(const Rational& seconds);
  ImportSummary& summary() { return part_.summary; }
  void warn(std::string_view warning) { part_.summary.warnings.add(warning, file()); }
  // Notes what had to be assumed. It stays with the recording, and later questions are told.
  void doubt(const FindingKind& kind, std::string detail, std::string about = {}) {
    part_.recording.findings.emplace_back(kind, std::move(detail), std::move(about));
  }
  // The same, once, and after the file's name.
  void doubt_file(const FindingKind& kind, std::string_view seen, std::string about = {}) {
    part_.doubt(kind, seen, std::move(about));
  }

  // Makes room for about that many events.
  void expect(size_t events);
  void add(std::string_view label, const Rational& start, const Rational& end,
           Closed closed = Closed::kLeft);
  void add(std::string_view label, Timing timing, Closed closed = Closed::kLeft);

  // These describe the event that was added last.
  const std::string& last_spelling() const {
    return part_.spellings[part_.recording.events.back().label].text;
  }
  void lasts_until_next();
  void is_a_stage();   // as it stands in a column of stages
  void is_no_stage();  // whatever its label says
  void attach_text(uint32_t name, std::string_view text);
  void attach_number(uint32_t name, Rational number);
  // As a number if it is one. A missing value is left out.
  void attach(uint32_t name, std::string_view field);
  // Works out whichever one of the three is missing.
  void attach_saturation(std::optional<Rational> nadir, std::optional<Rational> baseline,
                         std::optional<Rational> drop);

  // Numbers a text, for use as an attribute's name.
  uint32_t text(std::string_view text);
  enum CommonName : uint32_t { kChannelName, kNadirName, kBaselineName, kDropName };

  Part finish() &&;

 private:
  uint32_t spelling(std::string_view label);
  Event& new_event();
  // In starts.cpp.
  ZonedStart completed(ZonedStart start);
  void count_from_known_start();
  void place_in_time();

  void settle_placed_events();
  void end_open_events();

  const ImportOptions& options_;
  const Vocabulary& vocabulary_;
  const Recording& known_;
  Part part_;
  TextMap<uint32_t> spellings_;
  TextMap<uint32_t> texts_;
  size_t text_bytes_ = 0;
  std::vector<Timing> timings_;
  std::vector<uint32_t> timed_events_;
  std::vector<uint32_t> open_events_;
  std::optional<int32_t> own_zone_;
  bool start_is_scanned_ = false;
  bool zones_known_ = false;
};

inline constexpr FindingKind kOptionOverruled = {
    "option_overruled", "a file that says otherwise than an option",
    "The file was believed. If it is wrong, correct it", Bearing::kStages};

// Events that start before 0 are cut there, and those that end before it are left out.
void cut_at_zero(Part& part);

// Throws a Fault unless the store can hold the time.
void check_time(const Rational& seconds);

}  // namespace qel::formats
