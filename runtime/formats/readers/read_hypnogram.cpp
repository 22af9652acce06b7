// One label a line and one line an epoch, as in Luna's .eannot.
#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "runtime/base/fault.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/readers/format.h"
#include "runtime/formats/table/headings.h"

namespace qel::formats {
namespace {

constexpr FindingKind kFirstLineDoubtful = {
    "first_line", "a list of stages whose first line may be a heading or an epoch",
    "It was taken for a heading. If it is an epoch, import with --stages WORD=STAGE",
    Bearing::kStages};
constexpr FindingKind kEpochsPastEnd = {
    "epochs_past_end", "a list of stages that runs past the end of the recording",
    "If its epochs are not 30 s, import with --epoch 'FILE-TEXT=SECONDS'", Bearing::kStages};

// A spreadsheet may add quotes and empty fields, and a program the brackets of a list.
std::string_view epoch_label(std::string_view line) {
  line = trim(line.substr(0, line.find_last_not_of(",;\t ") + 1));
  if (line.starts_with('[')) line = trim(line.substr(1));
  if (line.ends_with(']') && line.find('[') == std::string_view::npos)
    line = trim(line.substr(0, line.size() - 1));
  const bool quoted =
      line.size() > 1 && line.front() == line.back() && (line[0] == '"' || line[0] == '\'');
  return quoted ? trim(line.substr(1, line.size() - 2)) : line;
}

bool is_remark(std::string_view label) {
  return (label.starts_with('#') && !is_error_value(label)) || label.starts_with("```");
}

bool is_known_stage(std::string_view label) {
  return is_stage(Vocabulary::standard().find_among_stages(label).value_or(""));
}

bool is_stage_heading(std::string_view label) {
  const Heading heading(label);
  return is_one_of(heading.key, {"label", "labels", "score", "scoring", "state", "class",
                                 "annotation", "value", "x"}) ||
         (heading.names_stages() && !is_known_stage(label));
}

struct Line {
  std::string_view label;
  size_t number = 0;
};

std::vector<Line> epoch_lines(std::string_view text, const std::string& file) {
  std::vector<Line> lines;
  size_t blank_line = 0;
  for (size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = take_line(text);
    const std::string_view label = epoch_label(line);
    const bool bracket = line.find_first_of("[]") != std::string_view::npos;
    if (label.empty() && !bracket && !lines.empty() &&
        (lines.size() > 1 || !is_stage_heading(lines[0].label))) {
      blank_line = number;
    }
    if (label.empty() || is_remark(label)) continue;
    if (blank_line != 0) {
      fail_at(file, blank_line, "a blank line may or may not be an epoch; remove it or write ?");
    }
    if (lines.size() > kMostEvents) fail_at(file, 0, past_limit("events"));
    lines.push_back({label, number});
  }
  return lines;
}

// A word that nothing explains, and that comes only once.
bool starts_with_heading(std::span<const Line> lines, Draft& draft) {
  const std::string_view first = lines[0].label;
  if (draft.options().stages.contains(std::string(first))) return false;
  if (is_stage_heading(first)) return true;
  const auto others = lines.subspan(1);
  const auto is_number = [](const Line& line) {
    return parse_seconds(line.label) || is_missing(line.label);
  };
  if (others.empty() || is_number(lines[0]) || !is_letter(first[0]) ||
      std::ranges::count(others, first, &Line::label) > 0) {
    return false;
  }
  if (first.size() > 4 && std::ranges::all_of(others, is_number)) return true;
  if (draft.vocabulary().find_among_stages(first) || first.size() <= 2) return false;
  if (std::ranges::all_of(others, is_number)) return true;
  // Luna's files have no heading.
  if (extension_of(draft.file()) == ".eannot") return false;
  draft.doubt_file(kFirstLineDoubtful, "it starts with " + shown(first));
  return true;
}

void read_hypnogram(Draft& draft) {
  draft.conventions.all_stages = true;
  draft.conventions.by_epoch = true;
  const std::string text = read_document(draft);
  std::vector<Line> lines = epoch_lines(text, draft.file());
  if (!lines.empty() && starts_with_heading(lines, draft)) {
    std::erase_if(lines,
                  [heading = lines[0].label](const Line& line) { return line.label == heading; });
  }
  const Rational epoch = draft.options().epoch_length();
  Rational time;
  for (const Line& line : lines) {
    try {
      draft.add(line.label, time, time + epoch);
    } catch (const Fault& fault) {
      fail_at(draft.file(), line.number, fault.what());
    }
    time = time + epoch;
  }
  if (time > draft.known().stated_length.value_or(time) + epoch) {
    draft.doubt_file(kEpochsPastEnd, "the epochs run to " + time.to_string() + " s");
  }
}

bool claims_hypnogram(const Probe& probe) {
  if (probe.extension == ".eannot") return !trim(probe.text).empty();
  constexpr size_t kTellingLines = 200;
  size_t lines = 0;
  size_t stages = 0;
  bool first = true;
  for (std::string_view rest = probe.text; !rest.empty() && lines < kTellingLines;) {
    const std::string_view label = epoch_label(take_line(rest));
    if (label.empty() || is_remark(label) || is_missing(label)) continue;
    if (label.find_first_of(",;\t") != std::string_view::npos) return false;
    const std::optional<Rational> code = parse_seconds(label);
    const bool stage =
        code ? *code == code->floor() && *code > -10 && *code < 10 : is_known_stage(label);
    // The first may be a heading.
    if (stage || !std::exchange(first, false)) ++lines;
    if (stage) ++stages;
    first = false;
  }
  return stages > 1 && 4 * stages > 3 * lines;
}

}  // namespace

const Format kHypnogramFormat = {"epoch labels", claims_hypnogram, read_hypnogram};

}  // namespace qel::formats
