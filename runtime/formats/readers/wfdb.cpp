#include "runtime/formats/readers/wfdb.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/fault.h"
#include "runtime/formats/text/clock.h"
#include "runtime/formats/text/input_limits.h"
#include "runtime/formats/text/numbers.h"
#include "runtime/formats/text/row_reader.h"

namespace qel::formats {
namespace {

constexpr std::string_view kResolutionNote = "## time resolution:";
// By code; a space where there is none.
constexpr std::string_view kWfdbSymbols = R"( NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r)";

// The top six bits of a word. The low ten are a step in time, but for these.
enum WfdbCode : uint8_t { kComment = 22, kSkip = 59, kNote = 63 };

Rational wfdb_frequency(std::string_view text) {
  constexpr int64_t kHighest = 1'000'000'000;
  const std::optional<Rational> frequency = parse_seconds(trim(text));
  if (frequency && *frequency > 0 && *frequency <= kHighest) return *frequency;
  throw Fault("the frequency is " + shown(text) + ", which is not a number above 0");
}

// NAME[/SEGMENTS] SIGNALS [FREQUENCY[/COUNTER] [SAMPLES [TIME [DD/MM/YYYY]]]]
void read_record_line(Fields fields, WfdbHeader& header) {
  constexpr int64_t kUsualFrequency = 250;
  if (!all_digits(field_at(fields, 1))) throw Fault("it is not a WFDB header");
  const std::string_view frequency = field_at(fields, 2);
  header.frequency = frequency.empty() ? kUsualFrequency
                                       : wfdb_frequency(frequency.substr(0, frequency.find('/')));
  if (const std::string_view text = field_at(fields, 3); !text.empty()) {
    const std::optional<Rational> samples = all_digits(text) ? Rational::parse(text) : std::nullopt;
    if (!samples) throw Fault("the number of samples is " + shown(text));
    if (*samples > 0) header.length = (*samples / header.frequency).reduced();
  }
  // The time may lack its hours. Midnight with no date stands for none.
  const std::optional<Rational> time = parse_elapsed(field_at(fields, 4));
  const auto day = parse_date(field_at(fields, 5)).value_or(Date{}).day(DateOrder::kDayFirst);
  if (time && *time < kSecondsPerDay && (*time > 0 || day)) header.start = {*time, day};
}

class WordReader {
 public:
  explicit WordReader(std::string_view bytes) : bytes_(bytes) {}

  std::string_view take(size_t count) {
    if (count > bytes_.size() - at_) fail("it is cut short");
    at_ += count;
    return bytes_.substr(at_ - count, count);
  }

  uint32_t word() {
    const std::string_view two = take(2);
    return static_cast<uint8_t>(two[0]) | static_cast<uint8_t>(two[1]) << 8;
  }

  bool only_zeros_left() const {
    return bytes_.find_first_not_of('\0', at_) == std::string_view::npos;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw Fault(fmt::format("{}, at byte {} of these WFDB annotations", cause, at_));
  }

 private:
  std::string_view bytes_;
  size_t at_ = 0;
};

}  // namespace

WfdbHeader WfdbHeader::parse(std::string_view text) {
  WfdbHeader header;
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    RowReader reader(line, ' ');
    if (line.starts_with('#') || !reader.next()) continue;
    if (header.frequency == 0) {
      read_record_line(reader.fields(), header);
    } else {
      header.signal_files.emplace_back(reader.field(0));
    }
  }
  if (header.frequency == 0) throw Fault("it is an empty WFDB header");
  return header;
}

bool WfdbMarks::states_frequency(std::string_view bytes) {
  constexpr size_t kTwoWords = 4;
  return bytes.size() > kTwoWords && bytes.substr(kTwoWords).starts_with(kResolutionNote);
}

WfdbMarks WfdbMarks::parse(std::string_view bytes) {
  constexpr unsigned kStepBits = 10;
  WfdbMarks file;
  WordReader reader(bytes);
  int64_t sample = 0;
  for (uint32_t word = reader.word(); word != 0; word = reader.word()) {
    const auto code = static_cast<uint8_t>(word >> kStepBits);
    const uint32_t step = word & ((1 << kStepBits) - 1);
    if (code == kSkip) {
      const uint32_t high = reader.word();
      sample += static_cast<int32_t>(high << 16 | reader.word());
    } else if (code == kNote) {
      if (file.marks.empty()) reader.fail("a note comes before any mark");
      const std::string_view note = reader.take(step + step % 2).substr(0, step);
      file.marks.back().note = trim(note.substr(0, note.find('\0')));
    } else if (code < kSkip) {
      if (file.marks.size() == kMostEvents) throw Fault(past_limit("marks"));
      sample += step;
      if (code != 0) file.marks.push_back({sample, code});
    }
  }
  if (!reader.only_zeros_left()) reader.fail("more follows the end");
  // Notes at the very start describe the file.
  bool defining = false;
  std::erase_if(file.marks, [&](const WfdbMark& mark) {
    if (mark.sample != 0 || mark.code != kComment) return false;
    if (!mark.note.starts_with("## ")) return defining;
    defining = mark.note.starts_with("## annotation type definitions");
    if (mark.note.starts_with(kResolutionNote)) {
      file.frequency = wfdb_frequency(mark.note.substr(kResolutionNote.size()));
    }
    return true;
  });
  return file;
}

std::string wfdb_symbol(uint8_t code) {
  const bool known = code < kWfdbSymbols.size() && kWfdbSymbols[code] != ' ';
  return known ? std::string{kWfdbSymbols[code]} : std::to_string(code);
}

bool is_wfdb_beat(uint8_t code) {
  return code < kWfdbSymbols.size() &&
         std::string_view("NLRBAaJSVrFejnE/fQ?").find(kWfdbSymbols[code]) != std::string_view::npos;
}

}  // namespace qel::formats
