#include "tools/cli/rows.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <mutex>
#include <utility>

#include "tools/cli/escape.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/output.h"
#include "tools/cli/progress.h"

namespace qel::cli {
namespace {

// Room beside each cell for its quotes, its separator and the row's end.
constexpr size_t kCellMargin = 8;

// Most cells are short, and two overlapping moves then cost less than a call.
inline char* put_text(char* out, std::string_view text) {
  const size_t size = text.size();
  const auto move_both_ends = [&](size_t bytes) {
    std::memcpy(out, text.data(), bytes);
    std::memcpy(out + size - bytes, text.data() + size - bytes, bytes);
  };
  if (size > 16) {
    std::memcpy(out, text.data(), size);
  } else if (size >= 8) {
    move_both_ends(8);
  } else if (size >= 4) {
    move_both_ends(4);
  } else if (size >= 2) {
    move_both_ends(2);
  } else if (size == 1) {
    *out = text[0];
  }
  return out + size;
}

// Six significant digits, or all those before the point.
char* put_rounded(char* out, char* limit, double number) {
  constexpr int kDigits = 6;
  const int exponent = number == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(number))));
  const int places = std::max(0, kDigits - 1 - exponent);
  char* end = std::to_chars(out, limit, number, std::chars_format::fixed, places).ptr;
  if (places == 0) return end;
  while (end[-1] == '0') --end;
  return end[-1] == '.' ? end - 1 : end;
}

}  // namespace

// What a writer and all of its Rows have in common.
struct Rows::Shared {
  Format format = Format::kCsv;
  bool terminal = false;
  std::vector<std::string> openers;  // in JSON, what stands before each column's value

  // Buffers are used again, as faulting in fresh pages costs as much as filling them.
  std::mutex mutex;
  std::array<std::string, 64> spares;
  size_t spare_count = 0;
};

Rows::Rows(std::shared_ptr<Shared> shared) : shared_(std::move(shared)), format_(shared_->format) {
  const std::lock_guard lock(shared_->mutex);
  if (shared_->spare_count > 0) buffer_.swap(shared_->spares[--shared_->spare_count]);
}

Rows::~Rows() {
  if (!shared_ || buffer_.empty()) return;
  const std::lock_guard lock(shared_->mutex);
  if (shared_->spare_count == shared_->spares.size()) return;
  buffer_.swap(shared_->spares[shared_->spare_count++]);
}

void FormatOption::declare(Arguments& arguments) {
  arguments.choice("--format", name_, {"table", "csv", "json"},
                   "How to print rows (default: a table on a terminal, else CSV)");
}

Format FormatOption::get() const {
  if (name_.empty()) return is_terminal(stdout) ? Format::kTable : Format::kCsv;
  if (name_ == "json") return Format::kJson;
  return name_ == "csv" ? Format::kCsv : Format::kTable;
}

[[gnu::always_inline]] inline char* Rows::open_cell(size_t length, Table::Align align) {
  std::string_view opener;
  if (format_ == Format::kJson) opener = shared_->openers.at(column_++);
  const size_t needed = used_ + opener.size() + length + kCellMargin;
  if (needed > buffer_.size()) buffer_.resize(2 * needed);
  char* out = buffer_.data() + used_;
  if (format_ == Format::kTable) *out++ = align;
  return put_text(out, opener);
}

inline void Rows::close_cell(char* end) {
  *end = format_ == Format::kTable ? '\t' : ',';
  used_ = end + 1 - buffer_.data();
}

void Rows::verbatim(std::string_view cell, Table::Align align) {
  close_cell(put_text(open_cell(cell.size(), align), cell));
}

void Rows::word(std::string_view cell, Table::Align align) {
  char* out = open_cell(cell.size(), align);
  if (format_ == Format::kJson) *out++ = '"';
  out = put_text(out, cell);
  if (format_ == Format::kJson) *out++ = '"';
  close_cell(out);
}

void Rows::text(std::string_view cell) {
  if (is_plain(cell)) {
    word(cell, Table::kLeft);
  } else if (format_ == Format::kCsv) {
    verbatim(shared_->terminal ? printable(csv_cell(cell)) : csv_cell(cell), Table::kLeft);
  } else {
    verbatim(format_ == Format::kJson ? json_string(cell) : printable(cell), Table::kLeft);
  }
}

void Rows::integer(int64_t cell) {
  constexpr size_t kLongest = 20;
  char* const out = open_cell(kLongest, Table::kRight);
  close_cell(std::to_chars(out, out + kLongest, cell).ptr);
}

void Rows::boolean(bool cell) { verbatim(cell ? "true" : "false", Table::kLeft); }

void Rows::fraction(int64_t numerator, const FractionPrinter& printer) {
  if (!printer.can_print(numerator)) {
    exact({numerator, printer.denominator()});
    return;
  }
  const bool quoted = format_ == Format::kJson && !printer.is_decimal(numerator);
  char* out = open_cell(FractionPrinter::kLongest, Table::kRight);
  if (quoted) *out++ = '"';
  out = printer.print(out, numerator);
  if (quoted) *out++ = '"';
  close_cell(out);
}

void Rows::exact(const Rational& cell) {
  if (!cell.is_big()) {
    const FractionPrinter printer(cell.denominator());
    if (printer.can_print(cell.numerator())) {
      fraction(cell.numerator(), printer);
      return;
    }
  }
  const std::string digits = cell.to_string();
  if (digits.find('/') == std::string::npos) {
    verbatim(digits, Table::kRight);
  } else {
    word(digits, Table::kRight);
  }
}

void Rows::decimal(double cell) {
  constexpr size_t kLongest = 340;  // the smallest double starts at the 324th place
  if (std::isnan(cell)) {
    empty();
  } else if (std::isinf(cell)) {
    word(cell > 0 ? "inf" : "-inf", Table::kRight);
  } else {
    char* const out = open_cell(kLongest, Table::kRight);
    const double without_negative_zero = cell + 0.0;
    char* const limit = out + kLongest;
    close_cell(
        format_ == Format::kTable
            ? put_rounded(out, limit, without_negative_zero)
            : std::to_chars(out, limit, without_negative_zero, std::chars_format::fixed).ptr);
  }
}

void Rows::value(const Value* cell) {
  if (cell == nullptr) {
    empty();
  } else if (const auto* number = std::get_if<Rational>(cell)) {
    exact(*number);
  } else {
    text(std::get<std::string>(*cell));
  }
}

void Rows::empty() { verbatim(format_ == Format::kJson ? "null" : "", Table::kEither); }

void Rows::interval(CellRange range, int64_t ticks_per_second) {
  if (ticks_.denominator() != ticks_per_second) ticks_ = FractionPrinter(ticks_per_second);
  fraction(range.start >> 1, ticks_);
  if (range.endless()) {
    word("inf", Table::kRight);
  } else {
    fraction(range.end >> 1, ticks_);
  }
  word(name_of(range.closed()), Table::kLeft);
}

void Rows::end_row() {
  if (used_ == row_start_) return;
  char* out = buffer_.data() + used_ - 1;  // over the last separator
  if (format_ == Format::kJson) *out++ = '}';
  // CSV readers skip a blank line.
  if (used_ == row_start_ + 1) out = put_text(out, "\"\"");
  *out++ = '\n';
  row_start_ = used_ = out - buffer_.data();
  column_ = 0;
}

RowWriter::RowWriter(Format format, std::vector<std::string> columns, std::FILE* out) : out_(out) {
  if (format == Format::kJson) {
    for (std::string& column : columns) column = json_string(column) + ':';
    if (!columns.empty()) columns[0].insert(0, 1, '{');
  }
  shared_ = std::make_shared<Rows::Shared>();
  shared_->format = format;
  shared_->terminal = is_terminal(out);
  shared_->openers = columns;
  if (format == Format::kJson) return;
  Rows header = new_rows();
  for (const std::string& column : columns) {
    if (format == Format::kTable) {
      header.verbatim(printable(column), Table::kEither);
    } else {
      header.text(column);
    }
  }
  header.end_row();
  header_ = header.rendered();
}

Rows RowWriter::new_rows() const { return Rows(shared_); }

void RowWriter::print(std::string_view rendered) {
  if (rendered.empty()) return;
  if (shared_->terminal) Progress::wipe();
  write_output(out_, rendered);
}

void RowWriter::write(const Rows& rows) {
  throw_if_interrupted();
  if (rows.used_ == 0) return;
  if (shared_->format == Format::kTable) {
    print(table_.add(std::exchange(header_, "").append(rows.rendered())));
  } else {
    print(std::exchange(header_, ""));
    print(rows.rendered());
  }
}

void RowWriter::finish() {
  const std::string header = std::exchange(header_, "");
  if (shared_->format == Format::kTable) {
    print(table_.add(header));
    print(table_.release());
  } else {
    print(header);
  }
  flush_output(out_);
}

}  // namespace qel::cli
