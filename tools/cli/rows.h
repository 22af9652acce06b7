#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/cells.h"
#include "runtime/base/recording.h"
#include "tools/cli/command.h"
#include "tools/cli/fraction_printer.h"
#include "tools/cli/table.h"

namespace qel::cli {

enum class Format : uint8_t { kTable, kCsv, kJson };

// --format, whose default is a table on a terminal and CSV elsewhere.
class FormatOption {
 public:
  void declare(Arguments& arguments);
  Format get() const;

 private:
  std::string name_;
};

// Rows rendered as text. Each thread fills its own, a cell at a time, and RowWriter prints them.
class Rows {
 public:
  Rows(const Rows&) = default;
  Rows(Rows&&) = default;
  Rows& operator=(const Rows&) = default;
  Rows& operator=(Rows&&) = default;
  ~Rows();

  void text(std::string_view cell);  // stays text in a spreadsheet and on a terminal
  void integer(int64_t cell);
  void boolean(bool cell);
  void exact(const Rational& cell);
  void decimal(double cell);      // rounded in a table, which is for reading
  void value(const Value* cell);  // null is empty
  void empty();
  // Three cells: start, end, closed.
  void interval(CellRange range, int64_t ticks_per_second);
  void end_row();

 private:
  friend class RowWriter;
  struct Shared;
  explicit Rows(std::shared_ptr<Shared> shared);

  // Makes room for a cell of up to `length` bytes, and gives the place to write it.
  char* open_cell(size_t length, Table::Align align);
  void close_cell(char* end);
  void verbatim(std::string_view cell, Table::Align align);
  // A text that needs no escape.
  void word(std::string_view cell, Table::Align align);
  void fraction(int64_t numerator, const FractionPrinter& printer);
  std::string_view rendered() const { return {buffer_.data(), used_}; }

  std::shared_ptr<Shared> shared_;
  Format format_;
  std::string buffer_;
  size_t used_ = 0;
  size_t row_start_ = 0;
  size_t column_ = 0;
  FractionPrinter ticks_{1};
};

// Streams rows to standard output, in bounded memory.
class RowWriter {
 public:
  RowWriter(Format format, std::vector<std::string> columns, std::FILE* out = stdout);
  Rows new_rows() const;
  void write(const Rows& rows);
  // Prints what is still held back, and the header if no row came.
  void finish();

 private:
  void print(std::string_view rendered);

  std::FILE* out_;
  std::shared_ptr<Rows::Shared> shared_;
  std::string header_;  // until it is printed
  Table table_;
};

}  // namespace qel::cli
