#include "runtime/formats/table/table_file.h"

#include <fmt/core.h>

#include "runtime/base/fault.h"

namespace qel::formats {
namespace {

constexpr FindingKind kUnreadSheets = {
    "unread_sheets", "a workbook of which only the first sheet was read",
    "Import with --sheet NAME, or with a layout that has rows for each sheet", Bearing::kEvents,
    true};

}  // namespace

TableFile::TableFile(const std::filesystem::path& file, const ImportOptions& options, bool bids)
    : name_(file.string()), source_(std::in_place, file, options.encoding, options.sheet) {
  if (source_->binary()) fail_at(name(), 0, "it is not a text file");
  append_lines(kProbeBytes);
  if (starts_like_json_rows(text_)) {
    json_.emplace(file, options.encoding);
    text_.clear();
    append_lines(kProbeBytes);
  }
  try {
    layout_ = TableLayout::find(text_, options, bids);
  } catch (const Fault& fault) {
    fail_at(name(), 0, fault.what());
  }
  if (const std::string sheets = source_->unread_sheets(); !sheets.empty()) {
    layout_.doubts.emplace_back(kUnreadSheets, "it also has " + sheets);
  }
  rows_ = RowReader(std::string_view(text_).substr(layout_.first_row_offset), layout_.separator,
                    layout_.first_row_line - (json_ ? 1 : 0));
}

bool TableFile::append_lines(size_t bytes) {
  return json_ ? json_->append_lines(text_, bytes) : source_->append_lines(text_, bytes);
}

bool TableFile::refill() {
  constexpr size_t kBlockBytes = size_t{1} << 18;  // stays in the cache
  for (bool found = false; !found; found = rows_.next()) {
    const size_t line = rows_.next_line();
    text_.erase(0, text_.size() - rows_.rest().size());
    if (text_.size() > kLongestField) {
      fail_at(
          name(), line,
          fmt::format("{} within the limit of {} MiB", kUnclosedQuote, kLongestField / kMebibyte));
    }
    if (!append_lines(kBlockBytes)) {
      if (!text_.empty()) fail_at(name(), line, kUnclosedQuote);
      rows_.restart("", line);
      return false;
    }
    rows_.restart(text_, line);
  }
  return true;
}

void TableFile::add_warnings(Remarks& warnings) const {
  if (made_) made_->add_warnings(warnings);
  if (source_ && source_->guessed()) warnings.add(kGuessedEncoding, name());
  for (const std::string& heading : layout_.roles.unmet) {
    warnings.add("--column names " + shown(heading) + ", which some tables lack", name());
  }
}

}  // namespace qel::formats
