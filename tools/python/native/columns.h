#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "tools/engine/rows.h"
#include "tools/python/native/message.h"

// An answer as arrays, which qel/_columns.py reads.
namespace qel::python {

using engine::Kind;

// Subjects, texts and values are 32-bit codes into a dictionary, or -1 for none. Times and measures
// are doubles; if `exact`, each time has a numerator and a denominator too, where 0 is no
// denominator. Closedness and truth are bytes, or -1 for none.
//
// Each call adds one item. Texts and values must last as long as items are being added.
class Column {
 public:
  Column(Kind kind, bool exact) : kind_(kind), exact_(exact) {}

  void text(std::string_view item);
  void value(const Value* item);
  void value_once(const Value& item) { data_.push(define(item)); }
  void exact(const Rational& item) {
    kind_ == Kind::kTime ? time(item.numerator(), item.denominator()) : value_once(item);
  }
  void time(int64_t numerator, int64_t denominator);
  void measure(double item) {
    kind_ == Kind::kValue ? data_.push(define("", item)) : data_.push(item);
  }
  void integer(int64_t item) { data_.push(item); }
  void byte(uint8_t item) { data_.push(item); }
  void none();

  void append(Column& more);
  void send(Reply& reply) &&;

 private:
  int32_t define(std::string_view text, double number);
  int32_t define(const Value& value);

  Kind kind_;
  bool exact_;
  Buffer data_;
  Buffer fractions_;
  // The dictionary: texts that each end in a NUL, their sizes, and the numbers that they spell.
  Buffer texts_;
  Buffer sizes_;
  Buffer numbers_;
  int32_t entries_ = 0;

  std::string_view last_text_;
  int32_t last_code_ = -1;
  std::unordered_map<std::string_view, int32_t> known_texts_;
  std::unordered_map<const Value*, int32_t> known_values_;
};

class Chunk final : public engine::Rows {
 public:
  Chunk(const engine::Columns& headings, bool exact);

  Column& next() { return columns_[next_++]; }
  void text(std::string_view item) override { next().text(item); }
  void integer(int64_t item) override { next().integer(item); }
  void boolean(bool item) override { next().byte(item ? 1 : 0); }
  void exact(const Rational& item) override { next().exact(item); }
  void decimal(double item) override { next().measure(item); }
  void value(const Value* item) override { next().value(item); }
  void empty() override { next().none(); }
  void interval(CellRange range, int64_t ticks_per_second) override;
  void end_row() override { next_ = 0; }

 private:
  friend class Table;
  std::vector<Column> columns_;
  size_t next_ = 0;
};

class Table final : public engine::RowSink {
 public:
  explicit Table(bool exact) : exact_(exact), whole_({}, exact) {}

  void begin(const engine::Columns& headings) override;
  Delivery add(const Fill& fill) override { return add_chunk(fill); }
  Delivery add_chunk(const std::function<void(Chunk&)>& fill);
  void send(Reply& reply) &&;

 private:
  engine::Columns headings_;
  bool exact_;
  Chunk whole_;
};

}  // namespace qel::python
