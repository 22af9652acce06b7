#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/parallel.h"
#include "runtime/base/recording.h"

// Typed rows: what every answer is made of, and every output format takes.
namespace qel::engine {

enum class Kind : uint8_t {
  kSubject,  // a subject's rows are adjacent
  kText,
  kValue,  // texts and numbers
  kTime,
  kMeasure,
  kInteger,
  kClosed,
  kBoolean,
};

struct Column {
  std::string name;
  Kind kind = Kind::kText;
};
using Columns = std::vector<Column>;

// Some rows, filled a field at a time. A text or a Value must stay as it is until they all are.
class Rows {
 public:
  virtual ~Rows() = default;

  virtual void text(std::string_view field) = 0;
  virtual void integer(int64_t field) = 0;
  virtual void boolean(bool field) = 0;
  virtual void exact(const Rational& field) = 0;
  virtual void decimal(double field) = 0;
  // A decimal that is a time, which people would rather read with units.
  virtual void seconds(double field) { decimal(field); }
  virtual void value(const Value* field) = 0;  // null is empty
  virtual void empty() = 0;
  // The three fields of add_interval_columns.
  virtual void interval(CellRange range, int64_t ticks_per_second) = 0;
  virtual void end_row() = 0;
};

class RowSink {
 public:
  using Fill = std::function<void(Rows&)>;
  virtual ~RowSink() = default;

  virtual void begin(const Columns& columns) = 0;
  // Has `fill` make some rows now, on any thread. They go out when the delivery is run.
  [[nodiscard]] virtual Delivery add(const Fill& fill) = 0;
  virtual void end() {}
};

inline void add_interval_columns(Columns& columns) {
  columns.insert(columns.end(),
                 {{"start", Kind::kTime}, {"end", Kind::kTime}, {"closed", Kind::kClosed}});
}

}  // namespace qel::engine
