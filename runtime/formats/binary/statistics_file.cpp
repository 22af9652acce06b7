#include "runtime/formats/binary/statistics_file.h"

#include <fmt/core.h>
#include <readstat.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/base/recording.h"
#include "runtime/formats/binary/field_text.h"
#include "runtime/formats/binary/on_demand.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {
namespace {

struct ReadStat {
  LibraryOnDemand library{QEL_READSTAT_FILE_NAME, "readstat_parser_init"};
  QEL_ON_DEMAND(readstat_parser_init);
  QEL_ON_DEMAND(readstat_parser_free);
  QEL_ON_DEMAND(readstat_set_file_character_encoding);
  QEL_ON_DEMAND(readstat_set_row_limit);
  QEL_ON_DEMAND(readstat_set_variable_handler);
  QEL_ON_DEMAND(readstat_set_value_handler);
  QEL_ON_DEMAND(readstat_set_value_label_handler);
  QEL_ON_DEMAND(readstat_parse_dta);
  QEL_ON_DEMAND(readstat_parse_por);
  QEL_ON_DEMAND(readstat_parse_sas7bcat);
  QEL_ON_DEMAND(readstat_parse_sas7bdat);
  QEL_ON_DEMAND(readstat_parse_sav);
  QEL_ON_DEMAND(readstat_parse_xport);
  QEL_ON_DEMAND(readstat_error_message);
  QEL_ON_DEMAND(readstat_variable_get_name);
  QEL_ON_DEMAND(readstat_variable_get_format);
  QEL_ON_DEMAND(readstat_variable_get_index);
  QEL_ON_DEMAND(readstat_value_type);
  QEL_ON_DEMAND(readstat_value_is_missing);
  QEL_ON_DEMAND(readstat_double_value);
  QEL_ON_DEMAND(readstat_string_value);
};

const ReadStat& readstat() {
  static const ReadStat kReadStat;
  return kReadStat;
}

enum class Program : uint8_t { kSas, kSpss, kStata };

struct FileKind {
  Program program;
  decltype(&readstat_parse_sav) ReadStat::* parse;
};

std::optional<FileKind> kind_of(const std::filesystem::path& file, std::string_view start) {
  using std::literals::operator""sv;
  constexpr std::string_view kSasMark = "\0\0\0\0\0\0\0\0\0\0\0\0\xc2\xea\x81\x60"sv;
  if (start.starts_with("$FL2") || start.starts_with("$FL3")) {
    return {{Program::kSpss, &ReadStat::readstat_parse_sav}};
  }
  if (start.starts_with("HEADER RECORD*******LIB")) {
    return {{Program::kSas, &ReadStat::readstat_parse_xport}};
  }
  if (start.starts_with(kSasMark)) return {{Program::kSas, &ReadStat::readstat_parse_sas7bdat}};
  const auto named = [&](std::string_view ending) {
    return lower(file.extension().native()) == ending;
  };
  // Before release 13, a Stata file starts with its version, its byte order and a 1.
  const bool old_stata = start.size() > 2 && start[2] == 1 && named(".dta");
  if (old_stata || start.starts_with("<stata_dta>")) {
    return {{Program::kStata, &ReadStat::readstat_parse_dta}};
  }
  if (start.find("SPSS PORT FILE") != std::string_view::npos && named(".por")) {
    return {{Program::kSpss, &ReadStat::readstat_parse_por}};
  }
  return std::nullopt;
}

// How the numbers of a column of dates or times become seconds.
struct TimeScale {
  // Stata has no type for a time alone, which is a moment of its first day.
  void append(std::string& row, double number) const {
    const double seconds = number * unit;
    const bool undated = kind == Moment::kDateAndTime && seconds >= 0 && seconds < kSecondsPerDay;
    append_moment_field(row, undated ? seconds : seconds + origin, undated ? Moment::kTime : kind);
  }

  Moment kind;
  double unit = 1;
  double origin = 0;  // in seconds after 1970
};

std::optional<TimeScale> time_scale(Program program, const std::string& format) {
  constexpr double kDay = kSecondsPerDay;
  constexpr double k1960 = -3653 * kDay;
  constexpr double kGregorianReform = -141'428 * kDay;
  const auto starts = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(names, [&](std::string_view n) { return format.starts_with(n); });
  };
  if (program == Program::kStata) {
    if (starts({"%tc", "%-tc"})) return {{Moment::kDateAndTime, 1e-3, k1960}};
    if (starts({"%td", "%-td", "%d", "%-d"})) return {{Moment::kDate, kDay, k1960}};
    return std::nullopt;
  }
  // A study's own formats may start as these do, so only a width may follow.
  const std::string name = format.substr(0, format.find_last_not_of("0123456789.") + 1);
  const bool spss = program == Program::kSpss;
  const double origin = spss ? kGregorianReform : k1960;
  if (is_one_of(name, {"datetime", "ymdhms", "e8601dt", "b8601dt", "is8601dt", "dateampm"})) {
    return {{Moment::kDateAndTime, 1, origin}};
  }
  if (is_one_of(name, {"time", "hhmm", "tod", "timeampm", "e8601tm"})) return {{Moment::kTime}};
  const bool with_separator = name.size() <= 7 && starts({"yymmdd", "mmddyy", "ddmmyy"});
  if (with_separator || is_one_of(name, {"date", "adate", "edate", "sdate", "jdate", "e8601da",
                                         "b8601da", "is8601da", "weekdate", "worddate", "monyy"})) {
    return {{Moment::kDate, spss ? 1 : kDay, origin}};
  }
  return std::nullopt;
}

// The value as the text of a field. Value labels are looked up by this same text.
std::string code_of(const readstat_value_t& value) {
  std::string field;
  const readstat_type_t type = readstat().readstat_value_type(value);
  if (type == READSTAT_TYPE_STRING || type == READSTAT_TYPE_STRING_REF) {
    const char* text = readstat().readstat_string_value(value);
    append_text_field(field, trim(text == nullptr ? "" : text));
  } else if (const double number = readstat().readstat_double_value(value);
             type == READSTAT_TYPE_FLOAT && std::isfinite(number) && number != std::floor(number)) {
    field = fmt::format("{}", static_cast<float>(number));
  } else {
    append_number_field(field, number);
  }
  return field;
}

// ReadStat hands over a whole file in one call, and Stata's labels come after its rows. So the file
// is parsed for its columns, for which values have labels, for its first rows, and for the rest.
class StatisticsFile : public BinaryTable {
 public:
  StatisticsFile(const std::filesystem::path& file, FileKind kind, std::string encoding)
      : name_(file.string()), kind_(kind), encoding_(std::move(encoding)) {
    parse(Pass::kColumns, name_, kind_.parse);
    if (kind.program == Program::kSas) read_catalogue(file);
    bool labelled = false;
    for (Column& column : columns_) {
      const auto found = label_sets_.find(column.label_set);
      if (found != label_sets_.end()) column.labels = &found->second;
      labelled |= column.labels != nullptr;
    }
    if (labelled) parse(Pass::kLabelsInUse, name_, kind_.parse);
  }

  bool append_rows(std::string& text) override {
    if (ended_) return false;
    const Pass pass = rows_done_ == 0 ? Pass::kFirstRows : Pass::kOtherRows;
    if (pass == Pass::kFirstRows) append_headings();
    ended_ = parse(pass, name_, kind_.parse);
    const bool any = !text_.empty();
    text += std::exchange(text_, {});
    return any;
  }

 private:
  enum class Pass : uint8_t { kColumns, kLabelsInUse, kFirstRows, kOtherRows };
  using Labels = std::map<std::string, std::string>;

  struct Column {
    std::string name;
    std::string label_set;
    std::optional<TimeScale> time;
    const Labels* labels = nullptr;
    bool some_labelled = false;
    bool some_bare = false;
  };

  // SAS keeps value labels in a file of their own.
  void read_catalogue(std::filesystem::path file) {
    std::error_code ignored;
    if (!exists(file.replace_extension(".sas7bcat"), ignored)) {
      file.replace_filename("formats.sas7bcat");
    }
    if (is_regular_file(file, ignored)) {
      parse(Pass::kColumns, file.string(), &ReadStat::readstat_parse_sas7bcat);
    }
  }

  // An exception must not pass through C.
  template <class Step>
  static int guarded(void* context, const Step& step) {
    auto& self = *static_cast<StatisticsFile*>(context);
    try {
      return step(self) ? READSTAT_HANDLER_OK : READSTAT_HANDLER_ABORT;
    } catch (...) {
      self.error_ = std::current_exception();
      return READSTAT_HANDLER_ABORT;
    }
  }

  static int on_column(int /*index*/, readstat_variable_t* column, const char* set, void* context) {
    return guarded(context, [&](StatisticsFile& self) { return self.add_column(column, set); });
  }

  static int on_label(const char* set, readstat_value_t value, const char* label, void* context) {
    return guarded(context, [&](StatisticsFile& self) {
      if (set == nullptr || label == nullptr) return true;
      std::string& field = self.label_sets_[self.set_name(set)][code_of(value)];
      if (field.empty()) append_text_field(field, trim(label));
      return true;
    });
  }

  static int on_value(int row, readstat_variable_t* column, readstat_value_t value, void* context) {
    return guarded(context, [&](StatisticsFile& self) { return self.add(row, column, value); });
  }

  // False if it was stopped before the end.
  bool parse(Pass pass, const std::string& file, decltype(FileKind::parse) function) {
    try {
      const ReadStat& lib = readstat();
      const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> parser(
          lib.readstat_parser_init(), lib.readstat_parser_free);
      pass_ = pass;
      if (!encoding_.empty()) {
        lib.readstat_set_file_character_encoding(parser.get(), encoding_.c_str());
      }
      lib.readstat_set_variable_handler(parser.get(), on_column);
      if (pass == Pass::kColumns) {
        lib.readstat_set_value_label_handler(parser.get(), on_label);
        lib.readstat_set_row_limit(parser.get(), 1);
      }
      lib.readstat_set_value_handler(parser.get(), on_value);
      const readstat_error_t status = (lib.*function)(parser.get(), file.c_str(), this);
      if (error_) std::rethrow_exception(error_);
      if (status == READSTAT_OK || status == READSTAT_ERROR_USER_ABORT) {
        return status == READSTAT_OK;
      }
      const bool of_text =
          status == READSTAT_ERROR_UNSUPPORTED_CHARSET ||
          (status >= READSTAT_ERROR_CONVERT && status <= READSTAT_ERROR_CONVERT_LONG_STRING);
      throw Fault(fmt::format("it is damaged, or of a kind that ReadStat does not read ({}){}",
                              lib.readstat_error_message(status),
                              of_text ? "; see --encoding" : ""));
    } catch (const Fault& fault) {
      fail_at(file, 0, fault.what());
    }
  }

  // A SAS column's format may add a width to the name.
  std::string set_name(std::string_view name) const {
    if (kind_.program != Program::kSas) return std::string(name);
    return lower(name.substr(0, name.find_last_not_of("0123456789.") + 1));
  }

  bool add_column(const readstat_variable_t* variable, const char* set) {
    constexpr size_t kMostVariables = 20'000;
    if (pass_ != Pass::kColumns) return true;
    if (columns_.size() == kMostVariables) {
      throw Fault(fmt::format("it is past the limit of {} columns", kMostVariables));
    }
    const char* name = readstat().readstat_variable_get_name(variable);
    const char* format = readstat().readstat_variable_get_format(variable);
    columns_.push_back({name == nullptr ? "" : name, set_name(set == nullptr ? "" : set),
                        time_scale(kind_.program, lower(format == nullptr ? "" : format))});
    return true;
  }

  void append_headings() {
    std::set<std::string> names;
    for (const Column& column : columns_) names.insert(column.name);
    for (const Column& column : columns_) {
      append_text_field(text_, column.name);
      if (column.some_labelled) {
        std::string twin = column.name + (column.some_bare ? "_label" : "_code");
        while (!names.insert(twin).second) twin += '_';
        append_text_field(text_ += ',', twin);
      }
      text_ += &column == &columns_.back() ? '\n' : ',';
    }
  }

  bool add(int row, readstat_variable_t* variable, const readstat_value_t& value) {
    constexpr size_t kFirstBytes = size_t{1} << 16;
    if (pass_ == Pass::kColumns || row < rows_done_) return true;
    const auto index = static_cast<size_t>(readstat().readstat_variable_get_index(variable));
    if (index >= columns_.size()) throw Fault("it has a value in no column");
    Column& column = columns_[index];
    if (pass_ == Pass::kLabelsInUse && column.labels == nullptr) return true;
    const bool missing = readstat().readstat_value_is_missing(value, variable) != 0;
    const std::string code = missing ? "" : code_of(value);
    const std::string* label = nullptr;
    if (column.labels != nullptr && !code.empty()) {
      const auto found = column.labels->find(code);
      if (found != column.labels->end()) label = &found->second;
      (label == nullptr ? column.some_bare : column.some_labelled) = true;
    }
    if (pass_ == Pass::kLabelsInUse) return true;
    if (column.some_labelled) {
      const std::string words = label == nullptr ? "" : *label;
      text_ += column.some_bare ? code + ',' + words : words + ',' + code;
    } else if (column.time && !code.empty()) {
      column.time->append(text_, readstat().readstat_double_value(value));
    } else {
      text_ += code;
    }
    check_table_size(text_.size());
    const bool last = index + 1 == columns_.size();
    text_ += last ? '\n' : ',';
    if (last) rows_done_ = row + 1;
    return !last || pass_ == Pass::kOtherRows || text_.size() < kFirstBytes;
  }

  std::string name_;
  FileKind kind_;
  std::string encoding_;
  std::vector<Column> columns_;
  std::map<std::string, Labels> label_sets_;
  Pass pass_ = Pass::kColumns;
  std::exception_ptr error_;
  std::string text_;
  int rows_done_ = 0;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<BinaryTable> open_statistics_file(const std::filesystem::path& file,
                                                  std::string_view first_bytes,
                                                  const std::string& encoding) {
  const std::optional<FileKind> kind = kind_of(file, first_bytes);
  return kind ? std::make_unique<StatisticsFile>(file, *kind, encoding) : nullptr;
}

}  // namespace qel::formats
