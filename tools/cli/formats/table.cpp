// Columns that line up, for people to read.
#include <algorithm>

#include "tools/cli/formats/text_rows.h"

namespace qel::cli {
namespace {

// A field is rendered as its Align, its printable text, and a tab or, at the row's end, a newline.
// Align::kEither follows the column's other fields.
template <class Visit>
void for_each_field(std::string_view rows, const Visit& visit) {
  size_t column = 0;
  while (!rows.empty()) {
    const size_t end = rows.find_first_of("\t\n");
    const bool last = rows[end] == '\n';
    visit(column, static_cast<Align>(rows[0]), rows.substr(1, end - 1), last);
    column = last ? 0 : column + 1;
    rows.remove_prefix(end + 1);
  }
}

class TableStyle : public PlainStyle {
 public:
  static constexpr char kSeparator = '\t';

  TableStyle(const engine::Columns& columns, bool /*is_for_terminal*/) : layout_(columns.size()) {
    for (const engine::Column& column : columns) {
      header.append(opener(0, Align::kEither)).append(printable(column.name)) += kSeparator;
    }
    if (!header.empty()) header.back() = '\n';
  }

  static std::string escape(std::string_view text) { return printable(text); }
  static std::string_view opener(size_t /*column*/, Align align) {
    if (align == Align::kEither) return "e";
    return align == Align::kLeft ? "l" : "r";
  }

  // Six significant digits, or all those before the point.
  static char* put_decimal(char* out, double number) {
    constexpr int kDigits = 6;
    const int exponent =
        number == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(number))));
    const int places = std::max(0, kDigits - 1 - exponent);
    char* end =
        std::to_chars(out, out + kLongestDecimal, number, std::chars_format::fixed, places).ptr;
    if (places == 0) return end;
    while (end[-1] == '0') --end;
    return end[-1] == '.' ? end - 1 : end;
  }

  // As "22.4941s" or "7h 2min 30s"; from a minute on, to the millisecond.
  static char* put_seconds(char* out, double number) {
    constexpr double kLongest = 1e15;
    if (std::abs(number) < 60 || std::abs(number) > kLongest) {
      return put_text(put_decimal(out, number), "s");
    }
    if (number < 0) *out++ = '-';
    const int64_t milliseconds = std::llround(std::abs(number) * 1000);
    const auto put = [&](double amount, std::string_view unit) {
      if (amount > 0) out = put_text(put_decimal(out, amount), unit);
    };
    const int64_t minutes = milliseconds / 60'000;
    const int64_t hours = minutes / 60;
    put(static_cast<double>(hours), "h ");
    put(static_cast<double>(minutes % 60), "min ");
    put(static_cast<double>(milliseconds % 60'000) / 1000, "s ");
    return out - 1;
  }

  // The first rows are held back to settle the widths; after that a wider field widens its column
  // from there on.
  std::string lay_out(std::string_view lines) {
    constexpr size_t kHeldBytes = size_t{64} << 10;
    held_ += lines;
    return settled_ || held_.size() >= kHeldBytes ? held_back() : "";
  }

  std::string held_back() {
    // One long text should not push every other row's fields off the screen.
    constexpr size_t kWidest = 60;
    for_each_field(held_, [&](size_t index, Align align, std::string_view text, bool) {
      ColumnLayout& column = layout_.at(index);
      column.width = std::max(column.width, std::min(display_width(text), kWidest));
      if (column.align == Align::kEither) column.align = align;
    });
    std::string lines;
    size_t spaces = 0;  // owed before the next text, so that no line ends in padding
    for_each_field(held_, [&](size_t index, Align, std::string_view text, bool last) {
      const ColumnLayout& column = layout_[index];
      const size_t padding = column.width - std::min(column.width, display_width(text));
      if (column.align == Align::kRight) spaces += padding;
      if (!text.empty()) {
        lines.append(spaces, ' ').append(text);
        spaces = 0;
      }
      spaces = last ? 0 : spaces + 2 + (column.align == Align::kRight ? 0 : padding);
      if (last) lines += '\n';
    });
    held_.clear();
    settled_ = true;
    return lines;
  }

 private:
  struct ColumnLayout {
    size_t width = 0;
    Align align = Align::kEither;
  };

  std::vector<ColumnLayout> layout_;
  std::string held_;
  bool settled_ = false;
};

}  // namespace

Printer table_printer(std::FILE* out) { return std::make_unique<TextPrinter<TableStyle>>(out); }

}  // namespace qel::cli
