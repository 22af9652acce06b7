#include "runtime/formats/table/covariates.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/night/editing.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/table/headings.h"
#include "runtime/formats/text/row_reader.h"
#include "runtime/formats/text/text_source.h"
#include "runtime/vocabulary/identity.h"

namespace qel::formats {
namespace {

constexpr FindingKind kDoubtfulKey = {
    "doubtful_key", "covariates from a row that may be another's",
    "Check the match. Import with --key COLUMN, naming a column that has the subjects' names",
    Bearing::kCovariate};

constexpr size_t kLargestCovariateTable = 512 * kMebibyte;
constexpr size_t kMostLinesAboveHeadings = 30;

// The column that the user names, or else the likeliest by its heading.
size_t key_among(const std::vector<std::string>& headings, const std::string& chosen,
                 const ImportOptions& options) {
  std::vector<std::string> keys;
  keys.reserve(headings.size());
  for (const std::string& heading : headings) keys.push_back(key_of(heading));
  const auto place = [&](std::string_view key) {
    const auto found = std::ranges::find(keys, key);
    return found == keys.end() ? kNoColumn : static_cast<size_t>(found - keys.begin());
  };
  if (!chosen.empty()) return place(key_of(chosen));
  const Roles roles(headings, options.columns);
  if (roles.has(kSubject) && !roles.subject_doubtful) return roles.columns[kSubject];
  for (const std::string_view key : {"subjid",
                                     "subid",
                                     "pptid",
                                     "personid",
                                     "subjectno",
                                     "subjectnumber",
                                     "subjectcode",
                                     "patientno",
                                     "patientnumber",
                                     "participantno",
                                     "participantnumber",
                                     "participantcode",
                                     "id",
                                     "recordid",
                                     "studyid",
                                     "studynumber",
                                     "pid",
                                     "sid",
                                     "person",
                                     "record",
                                     "recording",
                                     "filename",
                                     "file"}) {
    if (place(key) != kNoColumn) return place(key);
  }
  return kNoColumn;
}

// As R, pandas and spreadsheets head their row numbers.
bool may_number_rows(const std::string& heading) {
  return is_one_of(key_of(heading), {"", "x", "x1", "v1", "1", "unnamed0", "index", "level0", "row",
                                     "rowid", "rowname", "rownames", "rownumber", "#", "obs"});
}

}  // namespace

CovariateTable::CovariateTable(const std::filesystem::path& file, const ImportOptions& options,
                               const std::string& key)
    : options_(options), name_(file.string()) {
  TextSource source(file, options.encoding, options.sheet);
  if (source.binary()) fail_at(name_, 0, why_binary_is_unread(file));
  text_ = source.read_all(kLargestCovariateTable);
  warnings_ = source.warnings();
  if (std::ranges::count(text_, '\n') > static_cast<ptrdiff_t>(kMostEvents + 1)) {
    fail_at(name_, 0, past_limit("rows"));
  }
  const std::string& chosen = key.empty() ? options.key : key;
  find_headings(chosen);
  if (headings_.empty()) return;  // just a list of subjects
  choose_key(chosen);
  if (key_guessed_ && key.empty() && !options.key.empty()) {
    warnings_.push_back("--key names " + shown(options.key) +
                        ", which a table of covariates lacks");
  }
  read_rows();
  settle_types(source.typed());
}

// The first line that names the key's column; else the first with several fields.
void CovariateTable::find_headings(const std::string& key) {
  bool keyed = false;
  std::string_view rest = text_;
  for (size_t line = 1; line <= kMostLinesAboveHeadings && !keyed; ++line) {
    const std::string_view text = take_line(rest);
    for (const char separator : {'\t', ',', ';'}) {
      RowReader reader(text, separator);
      if (keyed || !reader.next() || reader.fields().size() < 2) continue;
      if (reader.fields().size() > kMostColumns) {
        fail_at(name_, line, fmt::format("it is past the limit of {} columns", kMostColumns));
      }
      std::vector<std::string> headings;
      for (const std::string_view field : reader.fields()) headings.emplace_back(unguarded(field));
      // Below a row that has a heading for each column, "record" or "file" is a value.
      const bool strict = !headings_.empty() && headings.size() <= headings_.size() &&
                          std::ranges::count(headings_, "") == 0;
      keyed = (!key.empty() && key_among(headings, key, options_) != kNoColumn) ||
              (strict ? Roles(headings, options_.columns).has(kSubject)
                      : key_among(headings, {}, options_) != kNoColumn);
      if (!keyed && (!headings_.empty() || headings[1].empty())) continue;
      headings_ = std::move(headings);
      separator_ = separator;
      first_line_ = line + 1;
      rows_text_ = rest;
    }
  }
  // R's write.table gives the rows' names no heading at all.
  RowReader first(rows_text_, separator_);
  if (first.next() && first.fields().size() == headings_.size() + 1 &&
      first.raw().starts_with('"') && !first.fields().back().empty()) {
    headings_.emplace(headings_.begin());
  }
  TextMap<bool> taken;
  for (const std::string& heading : headings_) {
    std::string& name = names_.emplace_back(identifier(heading));
    if (name.empty() || taken.try_emplace(name).second) continue;
    name += '_' + std::to_string(names_.size());
    warnings_.push_back(fmt::format("the heading {} has an earlier one's name, and so became {}",
                                    shown(heading), name));
  }
}

template <class Visit>
void CovariateTable::each_row(const Visit& visit) const {
  RowReader reader(rows_text_, separator_, first_line_);
  while (reader.next()) visit(reader);
  if (!reader.rest().empty()) fail_at(name_, reader.next_line(), kUnclosedQuote);
}

// Whether the column only numbers the rows, from 0 or 1.
bool CovariateTable::numbers_rows(size_t column) const {
  bool rising = true;
  std::optional<Rational> last;
  each_row([&](RowReader& row) {
    const std::string_view field = row.field(column);
    if (field.empty() || !rising) return;
    const std::optional<Rational> number =
        all_digits(field) ? parse_short_decimal(field) : std::nullopt;
    rising = number && (last ? *number == *last + 1 : *number <= 1);
    last = number;
  });
  return rising;
}

void CovariateTable::choose_key(const std::string& key) {
  key_column_ = key.empty() ? kNoColumn : key_among(headings_, key, options_);
  key_guessed_ = !key.empty() && key_column_ == kNoColumn;
  if (key_column_ == kNoColumn) key_column_ = key_among(headings_, {}, options_);
  if (key_column_ == kNoColumn) {
    key_column_ = 0;
    while (key_column_ + 1 < headings_.size() && may_number_rows(headings_[key_column_]) &&
           numbers_rows(key_column_)) {
      ++key_column_;
    }
    key_guessed_ |= key_column_ > 0 || may_number_rows(headings_[0]);
  }
  session_column_ = Roles(headings_, options_.columns).session;
  if (session_column_ == key_column_) session_column_ = kNoColumn;
}

bool CovariateTable::has_value(size_t column, std::string_view field) const {
  return column != key_column_ && !names_[column].empty() && !is_missing(field) &&
         (options_.missing.empty() || !options_.is_missing_code(names_[column], field));
}

void CovariateTable::read_rows() {
  types_.resize(names_.size());
  each_row([&](RowReader& row) {
    const std::string_view key = unguarded(row.field(key_column_));
    if (key.empty()) return;
    const Fields fields = row.fields();
    if (fields.size() > names_.size() &&
        !std::ranges::all_of(fields.subspan(names_.size()), std::ranges::empty)) {
      fail_at(name_, row.line(),
              fmt::format("the row has {} cells, but there are {} headings", fields.size(),
                          names_.size()));
    }
    for (size_t column = 0; column < std::min(fields.size(), names_.size()); ++column) {
      if (has_value(column, fields[column])) types_[column].add(fields[column]);
    }
    if (keys_.size() == kMostEvents) fail_at(name_, row.line(), past_limit("rows"));
    const std::string_view session = field_at(fields, session_column_);
    keys_.add(
        {std::string(key), std::string(is_missing(session) ? "" : session), row.raw(), row.line()});
  });
  people_.resize(size());
  shared_.resize(size());
}

void CovariateTable::settle_types(bool typed) {
  DecimalEvidence all;
  std::vector<size_t> padded;
  for (size_t column = 0; column < types_.size(); ++column) {
    all.point |= types_[column].decimals().point;
    all.comma |= types_[column].decimals().comma;
    if (types_[column].has_padded_numbers()) padded.push_back(column);
  }
  if (!padded.empty()) {
    each_row([&](RowReader& row) {
      for (const size_t column : padded) types_[column].look_for_twin(row.field(column));
    });
  }
  const ColumnType::Context context{typed ? DecimalMark::kPoint : options_.decimal_mark, all.mark(),
                                    separator_};
  for (size_t column = 0; column < types_.size(); ++column)
    types_[column].settle(names_[column], context);
}

void CovariateTable::state_unit(std::string_view heading, std::string_view unit) {
  const auto found = std::ranges::find(headings_, heading);
  if (found != headings_.end()) types_[found - headings_.begin()].state_unit(unit);
}

std::string CovariateTable::key_column() const {
  return headings_[key_column_].empty() ? fmt::format("column {}", key_column_ + 1)
                                        : "the column " + shown(headings_[key_column_]);
}

void CovariateTable::expect(std::string_view subject) {
  RowKeys::Match match;
  try {
    match = keys_.find(subject, {}, name_);
  } catch (const InputError&) {
    return;  // it comes again in the subject's turn
  }
  if (match.row == kNoRow) return;
  const std::string_view person = identity_in(without_content(subject)).person;
  std::string& first = people_[match.row];
  if (first.empty()) first = person;
  if (first != person) shared_[match.row] = true;
}

size_t CovariateTable::attach(Recording& recording, std::string_view subject,
                              ImportSummary* summary) const {
  const auto own = std::ranges::find(recording.covariates, kSessionCovariate, &Covariate::name);
  const auto [row, how] = keys_.find(
      subject, own == recording.covariates.end() ? "" : text_of_value(own->value), name_);
  if (row == kNoRow) return row;
  if (summary != nullptr) {
    summary->matched.add(
        fmt::format("recordings match {} of {}, {}", key_column(), name_, name_of(how)), subject);
  }
  if (shared_[row] || key_guessed_ || how == RowKeys::How::kByNumber) {
    const std::string why = shared_[row]   ? ", whose row went to more than one person"
                            : key_guessed_ ? ", which is only a guess at the key"
                                           : ", by the number in its name";
    recording.findings.emplace_back(
        kDoubtfulKey, placed(name_, keys_[row].line,
                             "it matches " + shown(key(row)) + " in " + key_column() + why));
  }
  RowReader reader(keys_[row].text, separator_);
  reader.next();
  TextMap<size_t> places;
  for (const Covariate& covariate : recording.covariates)
    places.emplace(covariate.name, places.size());
  for (size_t column = 0; column < names_.size(); ++column) {
    const std::string_view field = reader.field(column);
    if (!has_value(column, field)) {
      if (summary != nullptr && column != key_column_ &&
          options_.is_missing_code(names_[column], field))
        summary->used_flags.insert("--missing");
      continue;
    }
    const auto [place, added] = places.try_emplace(names_[column], places.size());
    if (added) recording.covariates.push_back({names_[column], {}});
    recording.covariates[place->second].value =
        types_[column].value_of(field, names_[column], name_, recording.findings);
  }
  return row;
}

}  // namespace qel::formats
