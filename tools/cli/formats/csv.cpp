#include "tools/cli/formats/text_rows.h"

namespace qel::cli {
namespace {

struct CsvStyle : PlainStyle {
  CsvStyle(const engine::Columns& columns, bool is_for_terminal) : terminal(is_for_terminal) {
    for (const engine::Column& column : columns) header += escape(column.name) + ',';
    if (!header.empty()) header.back() = '\n';
  }

  std::string escape(std::string_view text) const {
    return terminal ? printable(csv_field(text)) : csv_field(text);
  }
  // CSV readers skip a blank line.
  static std::string_view closer(bool is_blank) { return is_blank ? "\"\"\n" : "\n"; }

  bool terminal;
};

struct BareStyle : CsvStyle {
  BareStyle(const engine::Columns& /*columns*/, bool is_for_terminal)
      : CsvStyle({}, is_for_terminal) {}
};

}  // namespace

Printer csv_printer(std::FILE* out) { return std::make_unique<TextPrinter<CsvStyle>>(out); }
Printer bare_printer(std::FILE* out) { return std::make_unique<TextPrinter<BareStyle>>(out); }

}  // namespace qel::cli
