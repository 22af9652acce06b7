#include "runtime/formats/readers/sample_list.h"

#include "runtime/base/fault.h"
#include "runtime/formats/night/names.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {
namespace {

// None for a blank line or a comment.
std::vector<std::string_view> sample_fields(std::string_view line) {
  line = trim(line.substr(0, kLongestField));
  if (line.starts_with('#') || line.starts_with('%')) return {};
  std::vector<std::string_view> fields =
      split(line, line.find('\t') == std::string_view::npos ? ' ' : '\t');
  std::erase(fields, "");
  return fields;
}

// Luna takes a relative path from the working folder; a list that has moved, from its own.
std::filesystem::path locate_listed(const std::filesystem::path& list, std::string_view name) {
  const std::filesystem::path beside = list.parent_path() / name;
  std::error_code ignored;
  const bool elsewhere =
      !std::filesystem::exists(beside, ignored) && std::filesystem::exists(name, ignored);
  return elsewhere ? name : beside;
}

}  // namespace

bool is_sample_list(const Probe& probe) {
  for (std::string_view rest = probe.text; !rest.empty();) {
    const std::vector<std::string_view> fields = sample_fields(take_line(rest));
    if (fields.empty()) continue;
    if (fields.size() < 2) return false;
    if (is_one_of(extension_of(fields[1]), {".edf", ".bdf", ".rec", ".edfz"})) return true;
    return fields[1] == "." && fields.size() > 2 &&
           (probe.extension == ".lst" ||
            is_one_of(extension_of(fields[2]), {".annot", ".eannot", ".xml"}));
  }
  return false;
}

std::vector<ListedFile> read_sample_list(const std::filesystem::path& list,
                                         const std::string& encoding) {
  const std::string text = TextSource(list, encoding).read_all();
  std::vector<ListedFile> listed;
  std::string_view rest = text;
  for (size_t line = 1; !rest.empty(); ++line) {
    const std::vector<std::string_view> fields = sample_fields(take_line(rest));
    if (fields.size() == 1) fail_at(list.string(), line, "expected a name and then files");
    for (size_t column = 1; column < fields.size(); ++column) {
      for (const std::string_view name : split(fields[column], column == 1 ? '\t' : ',')) {
        if (name.empty() || name == ".") continue;
        if (listed.size() == kMostEvents) fail_at(list.string(), line, past_limit("files"));
        listed.push_back({std::string(fields[0]), locate_listed(list, name), column == 1, line});
      }
    }
  }
  return listed;
}

}  // namespace qel::formats
