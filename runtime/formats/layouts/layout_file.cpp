#include "runtime/formats/layouts/layout_file.h"

#include <filesystem>

#include "runtime/base/fault.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {

std::string path_for_patterns(const std::string& file) {
  std::error_code ignored;
  return to_utf8(std::filesystem::absolute(file, ignored).lexically_normal().native());
}

std::string preamble_of(std::string_view text) {
  text = text.substr(0, kProbeBytes);
  if (text.find('\r') == std::string_view::npos) return std::string(text);
  std::string lines;
  lines.reserve(text.size());
  while (!text.empty()) lines.append(take_line(text)) += '\n';
  return lines;
}

const Tree& LayoutFile::tree() { return tree_ ? *tree_ : tree_.emplace(name, options); }

std::unique_ptr<Records> LayoutFile::records(const RowSet& set) {
  return set.each.empty() ? text_records(name, layout, set, options) : tree().records(set);
}

std::optional<std::string> LayoutFile::find(const Field& field) {
  if (field.from == Field::From::kPreamble && !preamble_) {
    TextSource source(name, options.encoding, options.sheet);
    std::string text;
    if (!source.binary()) source.append_lines(text, kProbeBytes);
    preamble_ = preamble_of(text);
  }
  const std::string place = field.from == Field::From::kPath ? path_for_patterns(name) : field.text;
  std::string_view text = field.from == Field::From::kPreamble ? *preamble_ : place;
  if (field.is_in_rows()) text = tree().find(field);
  if (field.pattern && !field.fallback && !field.pattern->found_in(text)) return std::nullopt;
  try {
    std::string scratch;
    text = refine(field, text, scratch);
    return text.empty() && !field.fallback ? std::nullopt : std::optional<std::string>(text);
  } catch (const Fault& fault) {
    fail_at(name, 0, fault.what());
  }
}

std::string LayoutFile::require(const std::string& key, const Field& field) {
  if (std::optional<std::string> value = find(field)) return std::move(*value);
  fail_at(name, 0, "its " + key + " is not where " + layout.title() + " says");
}

std::string_view LayoutFile::refine(const Field& field, std::string_view text,
                                    std::string& scratch) const {
  if (field.pattern && !text.empty()) {
    const bool found = field.pattern->extract(text, field.rewrite, scratch);
    if (!found && !field.fallback) {
      throw Fault(shown(text) + " does not fit the pattern " + shown(field.pattern->text()));
    }
    text = found ? trim(scratch) : "";
  }
  if (text.empty() && field.fallback) text = *field.fallback;
  return field.unit ? in_seconds(*field.unit, text, scratch) : text;
}

// What is no number, such as a clock time, is left to the table.
std::string_view LayoutFile::in_seconds(const FieldUnit& unit, std::string_view text,
                                        std::string& scratch) const {
  std::optional<Rational> seconds = number(text);
  if (seconds) {
    seconds =
        unit.rate ? *seconds / *unit.rate : unit.usual.seconds(*seconds, options.epoch_length());
  } else if (unit.usual.elapsed) {
    seconds = parse_elapsed(text);
  }
  if (!seconds) return text;
  if (!unit.since_1970) return scratch = field_of(*seconds);
  constexpr int64_t kYear9999 = 253'370'764'800;
  if (*seconds < 0 || *seconds > kYear9999) throw Fault(shown(text) + " is no time since 1970");
  return scratch = to_iso(later_by({0, 0}, *seconds)) + 'Z';
}

std::optional<Rational> LayoutFile::number(std::string_view text) const {
  if (options.decimal_mark != DecimalMark::kComma) {
    if (std::optional<Rational> quick = parse_short_decimal(text)) return quick;
  }
  if (options.decimal_mark == DecimalMark::kUnknown && may_be_grouped(text, ',')) {
    throw Fault(doubt_about_mark(text));
  }
  return parse_seconds(with_decimal_point(text, options.decimal_mark));
}

std::string LayoutFile::field_of(const Rational& number) const {
  if (number.is_big()) throw Fault("a time is too large or too finely divided");
  // A table takes 1.234 for ambiguous, or for 1234, where other fields have a decimal comma.
  if (number.denominator() == 1) return std::to_string(number.numerator());
  return std::to_string(number.numerator()) + '/' + std::to_string(number.denominator());
}

}  // namespace qel::formats
