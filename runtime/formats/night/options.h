#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/recording.h"
#include "runtime/formats/text/clock.h"
#include "runtime/formats/text/input_limits.h"
#include "runtime/formats/text/numbers.h"
#include "runtime/formats/text/time_zone.h"

namespace qel::formats {

// In seconds, of those in use.
inline constexpr int64_t kLongestEpoch = 60;

struct ImportOptions;

// An option for only those files whose path has a text in it.
struct ScopedOption {
  std::string flag;
  std::string path_text;
  std::function<void(ImportOptions&)> apply;
};

struct MissingCode {
  std::string column;  // empty for all
  std::string text;
};

// Where a hypnogram's first epoch starts. With neither member, at lights off.
struct HypnogramOffset {
  std::optional<Rational> seconds;
  std::optional<Rational> time_of_day;
  bool scoped = false;  // the user has said which files it is for
};

// Each is a flag of `qel import`, which docs/reference/importing.md describes, unless a comment is
// here.
struct ImportOptions {
  std::vector<std::filesystem::path> label_files;
  std::vector<std::filesystem::path> covariate_files;
  std::vector<std::filesystem::path> layout_files;
  std::map<std::string, std::string> columns;  // role to heading
  std::map<std::string, std::string> stages;   // code to label
  std::optional<Rational> epoch;
  std::optional<StartTime> start_time;
  std::optional<int32_t> start_zone;  // if --start-time has an offset
  DateOrder date_order = DateOrder::kUnknown;
  DecimalMark decimal_mark = DecimalMark::kUnknown;
  std::string encoding;
  std::string sheet;
  std::vector<std::string> prefer;
  std::vector<std::string> scorers;
  std::vector<MissingCode> missing;
  std::string key;
  std::optional<TimeZone> time_zone;
  std::optional<HypnogramOffset> hypnogram_offset;
  std::string label;                           // of every row: --label-of
  std::vector<std::vector<std::string>> held;  // markers that end each other
  std::vector<ScopedOption> scoped;
  bool stamps_are_ends = false;
  bool keep_both = false;
  bool split_channels = false;
  bool skip_bad = false;
  unsigned threads = 0;

  // A layout may settle a table's separator, and name columns that not all its tables have.
  char separator = 0;
  bool columns_may_lack = false;
  // It is no error if there are no recordings, as in a dry run.
  bool may_find_nothing = false;
  // If given, all other subjects are left out: a worker's share of a cohort.
  std::optional<std::set<std::string>> subjects;
  // Rows of many-subject tables past this many bytes wait in a temporary file.
  size_t table_memory = 128 * kMebibyte;
  // Told of recordings done, from any thread; both are 0 while the files are surveyed.
  // It may throw to stop the import.
  std::function<void(size_t done, size_t total)> progress;

  Rational epoch_length() const { return epoch.value_or(30); }
  // With the scoped options that apply to the file, or null if none does.
  std::shared_ptr<const ImportOptions> for_file(std::string_view path) const;
  bool is_missing_code(std::string_view covariate, std::string_view field) const;
};

}  // namespace qel::formats
