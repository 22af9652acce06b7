#include "runtime/formats/table/json_rows.h"

#include <algorithm>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/base/rational.h"
#include "runtime/formats/text/input_limits.h"
#include "runtime/formats/text/row_reader.h"

namespace qel::formats {
namespace {

// A list, such as MNE's channel names, is its members with commas between.
std::string json_field(const Json& value) {
  std::string text = value.text;
  for (const Json& member : value.children) text += (text.empty() ? "" : ",") + member.text;
  return text;
}

bool is_comment(std::string_view line) { return line.starts_with("//") || line.starts_with('#'); }

}  // namespace

std::string_view without_comments(std::string_view text) {
  for (text = trim(text); is_comment(text); text = trim(text)) take_line(text);
  return text;
}

bool starts_like_json_rows(std::string_view text) {
  text = without_comments(text);
  if (text.starts_with('[')) return trim(text.substr(1)).starts_with('{');
  return text.starts_with('{');
}

template <class Visit>
bool JsonRows::visit_more(TextSource& source, size_t bytes, const Visit& visit) {
  std::string text;
  if (!source.append_lines(text, bytes)) return false;
  const auto visit_object = [&](const Json& row) {
    if (row.kind != Json::Kind::kObject) throw Fault("expected a JSON object");
    visit(row);
  };
  try {
    if (line_ == 0 && without_comments(text).starts_with('[')) {
      text += source.read_all();
      for (const Json& row : Json::parse(without_comments(text)).children) visit_object(row);
      return true;
    }
    for (std::string_view rest = text; !rest.empty();) {
      ++line_;
      const std::string_view line = trim(take_line(rest));
      if (line.empty() || is_comment(line)) {
        visit(Json{});
      } else {
        visit_object(Json::parse(line));
      }
    }
  } catch (const Fault& fault) {
    fail_at(source.name(), line_, fault.what());
  }
  return true;
}

JsonRows::JsonRows(const std::filesystem::path& file, const std::string& encoding)
    : source_(file, encoding) {
  TextSource first_pass(file, encoding);
  while (visit_more(first_pass, kMebibyte, [&](const Json& object) { learn_keys(object); })) {
  }
  line_ = 0;
  heading_row_ += '\n';
}

void JsonRows::learn_keys(const Json& object) {
  for (const Json& member : object.children) {
    if (columns_.contains(member.name)) continue;
    if (columns_.size() == kMostColumns) {
      throw Fault("it is past the limit of " + std::to_string(kMostColumns) + " columns");
    }
    if (!columns_.empty()) heading_row_ += ',';
    append_field(heading_row_, member.name, ',');
    columns_.emplace(member.name, columns_.size());
  }
}

void JsonRows::append_row(std::string& text, const Json& object) const {
  std::vector<const Json*> values(object.children.empty() ? 0 : columns_.size());
  for (const Json& member : object.children) {
    const auto column = columns_.find(member.name);
    if (column == columns_.end()) throw Fault("it changed while it was being read");
    values[column->second] = &member;
  }
  for (size_t i = 0; i < values.size(); ++i) {
    if (i > 0) text += ',';
    if (values[i] == nullptr) continue;
    if (values[i]->kind == Json::Kind::kLiteral && Rational::parse(values[i]->text)) {
      text += values[i]->text;
    } else {
      append_field(text, json_field(*values[i]), ',');
    }
  }
  text += '\n';
  if (text.size() > 4 * kLargestDocument) throw Fault("its objects have too many different keys");
}

bool JsonRows::append_lines(std::string& text, size_t bytes) {
  text += std::exchange(heading_row_, "");
  return visit_more(source_, bytes, [&](const Json& object) { append_row(text, object); });
}

}  // namespace qel::formats
