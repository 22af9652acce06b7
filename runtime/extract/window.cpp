#include "runtime/extract/window.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "runtime/base/duration.h"
#include "runtime/base/error.h"

namespace qel::extract {
namespace {

constexpr int64_t kMostWallClockDays = 3'660;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

Rational parse_elapsed(std::string_view text) {
  if (std::optional<Rational> seconds = parse_duration(text)) return *std::move(seconds);
  throw InputError(fmt::format(
      "'{}' is not a time: write elapsed time as 90, 90s, 45min or 1.5h, or the clock as 03:00",
      text));
}

// H:MM, H:MM:SS or H:MM:SS.fff, up to 24:00.
std::optional<Rational> read_clock(std::string_view text) {
  std::string padded = (text.find(':') == 1 ? "0" : "") + std::string(text);
  if (padded.size() == 5) padded += ":00";
  constexpr std::string_view kShape = "00:00:00.";
  for (size_t i = 0; i < padded.size(); ++i) {
    const char wanted = i < kShape.size() ? kShape[i] : '0';
    if (wanted == '0' ? !is_digit(padded[i]) : padded[i] != wanted) return std::nullopt;
  }
  if (padded.size() < 8 || padded[3] > '5' || padded[6] > '5') return std::nullopt;
  const auto pair = [&](size_t at) {
    return int64_t{padded[at] - '0'} * 10 + padded[at + 1] - '0';
  };
  const std::optional<Rational> seconds = Rational::parse(std::string_view(padded).substr(6));
  if (!seconds) return std::nullopt;
  Rational time = (*seconds + pair(0) * 3600 + pair(3) * 60).reduced();
  if (time > kSecondsPerDay) return std::nullopt;
  return time;
}

Rational parse_clock(std::string_view text) {
  if (const std::optional<Rational> time = read_clock(text)) return *time;
  throw InputError(
      fmt::format("'{}' is not a time of day: write 03:00 or 23:30:15, on a 24-hour clock", text));
}

// Times from here on are in ticks: int64_t where they are whole, which is quicker, else Rational.
std::optional<int64_t> whole(const Rational& ticks) {
  if (ticks.is_big() || ticks >= kCellLimit) return std::nullopt;
  if (ticks.denominator() == 1) return ticks.numerator();
  if (ticks.numerator() % ticks.denominator() != 0) return std::nullopt;
  return ticks.numerator() / ticks.denominator();
}

// The cell that holds this moment, or the nearest.
Cell cell_at(int64_t ticks) { return 2 * std::max<int64_t>(ticks, 0); }
Cell cell_at(const Rational& ticks) {
  if (ticks <= 0) return 0;
  if (ticks >= kCellLimit) return kFarCell;
  const Rational floor = ticks.floor().reduced();
  return 2 * floor.numerator() + (floor == ticks ? 0 : 1);
}

template <class Ticks>
void append_span(const Ticks& from, const Ticks& to, std::vector<CellRange>& cells) {
  const Cell last = cell_at(to);
  const CellRange range{cell_at(from), last + (last & 1)};
  if (range.start >= range.end) return;
  if (!cells.empty() && cells.back().end >= range.start) {
    cells.back().end = range.end;
  } else {
    cells.push_back(range);
  }
}

template <class Ticks>
struct DailyWindow {
  Ticks from;
  Ticks to;
  Ticks day;

  void append(const Ticks& start_time, int64_t length, std::vector<CellRange>& cells) const {
    // Yesterday's window may still be open when the recording starts.
    for (Ticks midnight = -day - start_time; midnight + from <= length; midnight = midnight + day) {
      append_span<Ticks>(midnight + from, midnight + to, cells);
    }
  }
};

std::optional<DailyWindow<int64_t>> whole(const DailyWindow<Rational>& window) {
  const std::optional<int64_t> from = whole(window.from);
  const std::optional<int64_t> to = whole(window.to);
  const std::optional<int64_t> day = whole(window.day);
  if (!from || !to || !day) return std::nullopt;
  return DailyWindow<int64_t>{*from, *to, *day};
}

}  // namespace

Window Window::parse(std::string_view from, std::string_view to) {
  const auto on_clock = [](std::string_view text) { return text.find(':') != text.npos; };
  if (on_clock(from) != on_clock(to)) {
    throw InputError(fmt::format(
        "the window from '{}' to '{}' mixes elapsed time and the wall clock: use one for both ends",
        from, to));
  }
  Window window;
  window.wall_clock_ = on_clock(from);
  if (window.wall_clock_) {
    window.from_ = parse_clock(from);
    const Rational end = parse_clock(to);
    window.to_ = end < window.from_ ? end + kSecondsPerDay : end;
  } else {
    window.from_ = parse_elapsed(from);
    window.to_ = to == "inf" ? window.from_ + kCellLimit : parse_elapsed(to);
  }
  if (window.to_ <= window.from_) {
    throw InputError(fmt::format(
        "the window from '{}' to '{}' is empty: it must end after it starts", from, to));
  }
  return window;
}

size_t Window::add_to(Targets& targets, const store::Segment& segment, size_t first,
                      size_t last) const {
  const Rational second = segment.ticks_per_second();
  std::vector<CellRange> cells;
  if (!wall_clock_) {
    append_span(from_ * second, to_ * second, cells);
    for (size_t r = first; r < last; ++r) targets.add(r, cells);
    return 0;
  }
  const DailyWindow<Rational> exact{from_ * second, to_ * second, kSecondsPerDay * second};
  const std::optional<DailyWindow<int64_t>> quick = whole(exact);
  const Cell longest = cell_at(exact.day * kMostWallClockDays);
  const std::span<const Cell> ends = segment.ends();
  size_t left_out = 0;
  for (size_t r = first; r < last; ++r) {
    const std::optional<StartTime> start = segment.start_time(r);
    if (!start) {
      ++left_out;
      continue;
    }
    if (ends[r] > longest) {
      throw InputError(
          fmt::format("recording '{}' lasts over {} days, the limit for the wall clock",
                      segment.subject(r), kMostWallClockDays));
    }
    cells.clear();
    const Rational start_time = start->time_of_day * second;
    if (const std::optional<int64_t> ticks = whole(start_time); quick && ticks) {
      quick->append(*ticks, ends[r] / 2, cells);
    } else {
      exact.append(start_time, ends[r] / 2, cells);
    }
    targets.add(r, cells);
  }
  return left_out;
}

}  // namespace qel::extract
