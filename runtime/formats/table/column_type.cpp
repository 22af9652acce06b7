#include "runtime/formats/table/column_type.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/text/row_reader.h"

namespace qel::formats {
namespace {

constexpr FindingKind kAmbiguousSeparator = {
    "ambiguous_separator", "a covariate whose separator may mark decimals or thousands",
    "Import with --decimal point or --decimal comma", Bearing::kCovariate};
constexpr FindingKind kCodesOrNumbers = {
    "codes_or_numbers", "a covariate with one number written in two ways, as codes may be",
    "Its values were taken as numbers. If they are codes, put \"code\" in the column's heading",
    Bearing::kCovariate};
constexpr FindingKind kCovariateUnit = {
    "covariate_unit", "a covariate in an unusual unit, or in several",
    "Nothing was converted. Compare it in its own unit, or import with --covariates FILE and a "
    "corrected column",
    Bearing::kCovariate};

bool is_years(std::string_view unit) {
  return is_one_of(key_of(unit), {"y", "yr", "yrs", "year", "years", "yo", "yearsold", "a", "ans",
                                  "jahre", "anos"});
}

// "70 kg" is 70 and kg. The unit is empty unless it is a known one.
std::pair<std::string_view, std::string> split_unit(std::string_view field) {
  const size_t end = field.find_first_not_of("+-0123456789.,");
  if (end == 0 || end == std::string_view::npos || !is_digit(field[end - 1])) return {field, ""};
  const std::string unit = key_of(field.substr(end));
  if (is_years(unit) && unit != "a") return {field.substr(0, end), "years"};
  const bool known =
      is_one_of(unit, {"%",      "kg",   "lb",    "lbs",    "cm",    "mm",  "m",   "in",  "kg/m2",
                       "kg/m^2", "mmhg", "cmh2o", "bpm",    "/h",    "/hr", "h",   "min", "mg",
                       "kcal",   "mo",   "month", "months", "weeks", "wk",  "days"});
  return known ? std::pair(field.substr(0, end), unit) : std::pair(field, std::string());
}

bool is_code(std::string_view field) {
  if (field.size() > 1 && field[0] == '0' && is_digit(field[1])) return true;
  return is_letter(field[0]) && field.size() > 1 && is_digit(field[1]) &&
         field.find(' ') == std::string_view::npos;
}

}  // namespace

bool names_codes(const std::string& name) {
  const std::string key = key_of(name);
  return std::ranges::any_of(std::array{"icd", "code", "dx", "diag", "zip"},
                             [&](const char* stem) { return key.find(stem) != std::string::npos; });
}

void ColumnType::add(std::string_view field) {
  if (all_digits(field) && (field[0] != '0' || field.size() == 1)) {
    decimals_.whole = true;
    return;
  }
  has_codes_ |= is_code(field);
  if (is_letter(field[0])) return;
  auto [number, unit] = split_unit(field);
  if (!unit.empty() && units_.size() < 2) units_.insert(std::move(unit));
  decimals_.add(number);
  const size_t point = number.find('.');
  if (point == std::string_view::npos || !parse_short_decimal(number)) return;
  const size_t places = number.size() - point;
  ragged_ |= places_ != 0 && places != places_;
  places_ = places;
  constexpr size_t kMostPadded = 1000;
  const std::string_view bare = number.substr(0, number.find_last_not_of('0') + 1);
  if (bare.size() < number.size() && !bare.ends_with('.') && padded_.size() < kMostPadded) {
    padded_.emplace(bare);
  }
}

void ColumnType::look_for_twin(std::string_view field) {
  if (twin_.empty() && padded_.contains(field)) twin_ = field;
}

void ColumnType::settle(const std::string& name, const Context& context) {
  mark_ = context.given;
  if (mark_ == DecimalMark::kUnknown) mark_ = decimals_.mark();
  // In a comma-separated table, a decimal comma in one column says little about the others.
  const bool trusted = context.separator != ',' || context.shown == DecimalMark::kPoint;
  if (mark_ == DecimalMark::kUnknown && trusted) mark_ = context.shown;
  mark_guessed_ = mark_ == DecimalMark::kUnknown;
  if (mark_guessed_) {
    const bool hinted = context.separator == ';' && !decimals_.point && decimals_.dotted.empty();
    mark_ = hinted ? DecimalMark::kComma : DecimalMark::kPoint;
    semicolons_ = context.separator == ';';
  }
  of_codes_ = has_codes_ || (ragged_ && names_codes(name)) || lower(name).starts_with("icd");
  if (units_.size() == 1) unit_ = *units_.begin();
}

Value ColumnType::value_of(std::string_view field, const std::string& name, const std::string& file,
                           std::vector<Finding>& findings) const {
  const auto doubt = [&](const FindingKind& kind, const std::string& seen) {
    Finding finding(kind, placed(file, 0, name + seen), name);
    if (std::ranges::count(findings, finding) == 0) findings.push_back(std::move(finding));
  };
  const auto [digits, unit] = units_.empty() ? std::pair(field, std::string()) : split_unit(field);
  if (units_.size() > 1) {
    doubt(kCovariateUnit, " is " + shown(field) + ", and has several units");
    if (!unit.empty()) return std::string(field);
  } else if (lower(name) == "age" && !unit_.empty() && !is_years(unit_) && !is_missing(unit_)) {
    doubt(kCovariateUnit, " is in " + shown(unit_) + ", and not in years");
  }
  if (mark_guessed_ &&
      (may_be_grouped(digits, ',') || (semicolons_ && may_be_grouped(digits, '.')))) {
    doubt(kAmbiguousSeparator, " is " + std::string(field));
  }
  std::optional<Rational> number = parse_quantity(digits, mark_);
  if (!number && is_digit(digits.back()))
    number = parse_quantity(with_decimal_point(digits, mark_));
  if (!number) return std::string(unguarded(field));
  // A code stays a number if that prints as it was written, and so can be compared either way.
  if (of_codes_ && mark_ == DecimalMark::kPoint && number->to_string() != field)
    return std::string(field);
  if (!twin_.empty() && !of_codes_)
    doubt(kCodesOrNumbers, " has both " + twin_ + " and " + twin_ + '0');
  return *std::move(number);
}

}  // namespace qel::formats
