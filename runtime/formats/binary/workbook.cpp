#include "runtime/formats/binary/workbook.h"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <map>
#include <optional>
#include <pugixml.hpp>
#include <utility>

#include "runtime/base/fault.h"
#include "runtime/formats/binary/field_text.h"
#include "runtime/formats/binary/number_format.h"
#include "runtime/formats/binary/zip_archive.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {
namespace {

// Of XML that is parsed at once: a part other than the sheets and their texts, or one row.
constexpr size_t kLargestPiece = size_t{16} << 20;
// Excel's own limits.
constexpr size_t kSheetRows = 1'048'576;
constexpr size_t kSheetColumns = 16'384;

std::string_view unprefixed(const char* name) {
  const char* colon = std::strchr(name, ':');
  return colon == nullptr ? name : colon + 1;
}

pugi::xml_node element(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return unprefixed(child.name()) == name; });
}

void parse_piece(pugi::xml_document& document, std::string_view xml) {
  constexpr unsigned kParsing =
      pugi::parse_default | pugi::parse_fragment | pugi::parse_ws_pcdata_single;
  if (!document.load_buffer(xml.data(), xml.size(), kParsing, pugi::encoding_utf8)) {
    throw Fault("it is a workbook whose XML is malformed");
  }
}

// Plain or in runs of different fonts. A guide to pronunciation is no part of it.
std::string rich_text(pugi::xml_node item) {
  std::string text = element(item, "t").child_value();
  for (const pugi::xml_node run : item.children()) {
    if (unprefixed(run.name()) == "r") text += element(run, "t").child_value();
  }
  constexpr std::string_view kReturn = "_x000D_";
  std::string plain;
  for (size_t at = 0; at < text.size();) {
    const size_t next = std::min(text.find(kReturn, at), text.size());
    plain.append(text, at, next - at);
    at = next + kReturn.size();
  }
  return plain;
}

// The elements of a long list, some at a time, so that memory stays small.
class ElementStream {
 public:
  ElementStream(ZipArchive& zip, const std::string& part, std::string list, std::string item)
      : zip_(zip), part_(zip.open(part)), list_(std::move(list)), item_(std::move(item)) {}

  // The parent of some more elements; null at the end.
  pugi::xml_node next() {
    constexpr size_t kStep = size_t{1} << 16;
    while (!ended_) {
      ended_ = !zip_.append_to(xml_, part_, std::max(kStep, xml_.size()));
      if (xml_.size() > kLargestPiece) throw Fault("a row or a text is past the limit of 16 MiB");
      if (!prefix_ && !enter_list()) continue;
      size_t end = xml_.find("</" + *prefix_ + list_ + '>');
      if (end != std::string::npos) {
        finish();
      } else if (ended_) {
        throw Fault("it is a workbook whose XML ends too soon");
      } else if (end = end_of_items(); end == 0) {
        continue;
      }
      parse_piece(document_, std::string_view(xml_).substr(0, end));
      xml_.erase(0, end);
      return document_;
    }
    return {};
  }

 private:
  bool enter_list() {
    const size_t name = std::min(xml_.find('<' + list_), xml_.find(':' + list_));
    const size_t open = xml_.rfind('<', name);
    const size_t close = xml_.find('>', name);
    if (close == std::string::npos || open == std::string::npos) return false;
    if (xml_[close - 1] == '/') {
      ended_ = true;
      return false;
    }
    prefix_ = xml_.substr(open + 1, name - open);
    xml_.erase(0, close + 1);
    return true;
  }

  size_t end_of_items() const {
    const std::string closer = "</" + *prefix_ + item_ + '>';
    if (const size_t at = xml_.rfind(closer); at != std::string::npos) return at + closer.size();
    // Rows that have only a style close themselves.
    const size_t last = xml_.rfind('<' + *prefix_ + item_ + ' ');
    return last == std::string::npos ? 0 : last;
  }

  // The checksum is tested at the part's end.
  void finish() {
    constexpr size_t kStep = size_t{1} << 16;
    for (std::string rest; !ended_; rest.clear()) ended_ = !zip_.append_to(rest, part_, kStep);
  }

  ZipArchive& zip_;
  ZipArchive::Part part_;
  std::string list_;
  std::string item_;
  std::optional<std::string> prefix_;  // of the namespace, once the list has begun
  std::string xml_;
  pugi::xml_document document_;
  bool ended_ = false;
};

class Workbook : public BinaryTable {
 public:
  explicit Workbook(const std::filesystem::path& file) : name_(file.string()), zip_(file) {}

  bool is_workbook() const { return zip_.has("xl/workbook.xml"); }

  void start(const std::string& wanted) {
    read_parts();
    rows_.emplace(zip_, choose_sheet(wanted), "sheetData", "row");
  }

  bool append_rows(std::string& text) override {
    const size_t before = text.size();
    try {
      for (pugi::xml_node rows; text.size() == before && !(rows = rows_->next()).empty();) {
        for (const pugi::xml_node row : rows.children()) append_row(text, row);
      }
    } catch (const Fault& fault) {
      fail_at(name_, 0, fault.what());
    }
    return text.size() > before;
  }

 private:
  struct Sheet {
    std::string name;
    std::string part;
    bool hidden = false;
  };

  void read_parts() {
    pugi::xml_document document;
    parse_piece(document, zip_.read("xl/_rels/workbook.xml.rels", kLargestPiece));
    std::map<std::string, std::string> sheet_parts;
    for (const pugi::xml_node link : document.document_element().children()) {
      const std::string_view type = link.attribute("Type").value();
      const std::string target = link.attribute("Target").value();
      const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      if (type.ends_with("/worksheet")) sheet_parts[link.attribute("Id").value()] = part;
      if (type.ends_with("/styles") && zip_.has(part)) read_formats(part);
      if (type.ends_with("/sharedStrings") && zip_.has(part)) read_texts(part);
    }
    parse_piece(document, zip_.read("xl/workbook.xml", kLargestPiece));
    const pugi::xml_node book = document.document_element();
    from_1904_ = element(book, "workbookPr").attribute("date1904").as_bool();
    for (const pugi::xml_node sheet : element(book, "sheets").children()) {
      const auto is_id = [](pugi::xml_attribute a) { return unprefixed(a.name()) == "id"; };
      const auto part = sheet_parts.find(sheet.find_attribute(is_id).value());
      if (part == sheet_parts.end()) continue;
      sheets_.push_back({sheet.attribute("name").value(), part->second,
                         !is_one_of(sheet.attribute("state").value(), {"", "visible"})});
    }
  }

  void read_formats(const std::string& part) {
    pugi::xml_document document;
    parse_piece(document, zip_.read(part, kLargestPiece));
    std::map<unsigned, NumberFormat> custom;
    for (const pugi::xml_node format : element(document.document_element(), "numFmts").children()) {
      custom[format.attribute("numFmtId").as_uint()] =
          NumberFormat::custom(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : element(document.document_element(), "cellXfs").children()) {
      const unsigned number = style.attribute("numFmtId").as_uint();
      formats_.push_back(custom.contains(number) ? custom[number] : NumberFormat::built_in(number));
    }
  }

  void read_texts(const std::string& part) {
    ElementStream stream(zip_, part, "sst", "si");
    for (pugi::xml_node items; !(items = stream.next()).empty();) {
      for (const pugi::xml_node item : items.children()) {
        append_text_field(texts_, rich_text(item));
        text_bounds_.push_back(texts_.size());
      }
    }
  }

  bool has_values(const Sheet& sheet) {
    ElementStream stream(zip_, sheet.part, "sheetData", "row");
    const auto is_value = [](pugi::xml_node node) { return node.type() == pugi::node_pcdata; };
    for (pugi::xml_node rows; !(rows = stream.next()).empty();) {
      if (!rows.find_node(is_value).empty()) return true;
    }
    return false;
  }

  // One name serves all the workbooks of an import, so one with a single sheet need not have it.
  std::string choose_sheet(const std::string& wanted) {
    constexpr size_t kNamesShown = 12;
    const auto named = std::ranges::find_if(
        sheets_, [&](const Sheet& sheet) { return lower(sheet.name) == lower(wanted); });
    if (named != sheets_.end() && !wanted.empty()) return named->part;
    if (sheets_.size() > 1) {
      std::erase_if(sheets_,
                    [&](const Sheet& sheet) { return sheet.hidden || !has_values(sheet); });
    }
    if (sheets_.empty()) throw Fault("it is a workbook with no cells");
    for (size_t i = 1; i < sheets_.size(); ++i) unread_sheets.push_back(sheets_[i].name);
    if (!wanted.empty() && !unread_sheets.empty()) {
      throw Fault("it has no sheet " + shown(wanted) + ", only " + sheets_[0].name + ", " +
                  joined(unread_sheets, kNamesShown));
    }
    return sheets_[0].part;
  }

  // Short rows are filled out, as in a saved sheet.
  void append_row(std::string& text, pugi::xml_node row) {
    if (row.first_child().empty()) return;
    const size_t before = text.size();
    const size_t number = std::max<size_t>(row.attribute("r").as_ullong(), last_row_ + 1);
    if (number > kSheetRows) throw Fault("it has more rows than a sheet can");
    text.append(number - std::exchange(last_row_, number) - 1, '\n');
    size_t commas = 0;
    size_t column = 0;  // counts from 1
    for (const pugi::xml_node field : row.children()) {
      if (unprefixed(field.name()) != "c") continue;
      column = std::max(column_of(field.attribute("r").value()), column + 1);
      if (column > kSheetColumns) throw Fault("it has more columns than a sheet can");
      if (field.first_child().empty()) continue;
      text.append(column - 1 - std::exchange(commas, column - 1), ',');
      append_value(text, field);
      check_table_size(produced_ + text.size() - before);
    }
    most_commas_ = std::max(most_commas_, commas);
    text.append(most_commas_ - commas, ',') += '\n';
    check_table_size(produced_ += text.size() - before);
  }

  // AB12 is in column 28.
  static size_t column_of(std::string_view place) {
    size_t column = 0;
    for (size_t i = 0; i < place.size() && is_letter(place[i]) && column <= kSheetColumns; ++i) {
      column = column * 26 + ((place[i] | ' ') - 'a' + 1);
    }
    return column;
  }

  void append_value(std::string& text, pugi::xml_node field) const {
    const std::string_view type = field.attribute("t").value();
    const std::string_view value = trim(element(field, "v").child_value());
    double number = 0;
    if (type == "inlineStr") {
      append_text_field(text, rich_text(element(field, "is")));
    } else if (!is_one_of(type, {"", "n", "s", "b"}) ||
               std::from_chars(value.begin(), value.end(), number).ec != std::errc()) {
      append_text_field(text, value);
    } else if (type == "b") {
      text += number == 0 ? "FALSE" : "TRUE";
    } else if (type == "s") {
      if (!(number >= 0 && number + 1 < static_cast<double>(text_bounds_.size()))) {
        throw Fault("a cell refers to a text that the workbook lacks");
      }
      const auto i = static_cast<size_t>(number);
      text.append(texts_, text_bounds_[i], text_bounds_[i + 1] - text_bounds_[i]);
    } else {
      const size_t style = field.attribute("s").as_uint();
      (style < formats_.size() ? formats_[style] : NumberFormat()).append(text, number, from_1904_);
    }
  }

  std::string name_;
  ZipArchive zip_;
  std::vector<Sheet> sheets_;
  std::vector<NumberFormat> formats_;
  std::string texts_;  // the shared ones, as fields
  std::vector<uint32_t> text_bounds_ = {0};
  bool from_1904_ = false;
  std::optional<ElementStream> rows_;
  size_t last_row_ = 0;
  size_t most_commas_ = 0;
  uint64_t produced_ = 0;
};

}  // namespace

std::unique_ptr<BinaryTable> open_workbook(const std::filesystem::path& file,
                                           const std::string& sheet) {
  bool surely = is_one_of(lower(file.extension().native()), {".xlsx", ".xlsm"});
  try {
    auto workbook = std::make_unique<Workbook>(file);
    if (!workbook->is_workbook()) return nullptr;
    surely = true;
    workbook->start(sheet);
    return workbook;
  } catch (const Fault& fault) {
    if (surely) fail_at(file.string(), 0, fault.what());
    return nullptr;
  }
}

}  // namespace qel::formats
