#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "tools/engine/rows.h"

namespace qel::engine {

// Keeps rows, to give them out again among others. For one thread.
class HeldRows final : public RowSink, private Rows {
 public:
  void begin(const Columns& /*columns*/) override {}
  Delivery add(const Fill& fill) override;

  bool is_spent() const { return next_ == fields_.size(); }
  bool is_at(std::string_view subject) const;
  // Gives the next row, with `inserted` before its field at `place`.
  void pass_on(Rows& rows, size_t place, std::span<const Value> inserted);

 private:
  struct Seconds {
    double value;
  };
  struct Interval {
    CellRange range;
    int64_t ticks_per_second;
  };
  struct RowEnd {};
  using Field = std::variant<std::monostate, std::string, int64_t, bool, Rational, double, Seconds,
                             Value, Interval, RowEnd>;

  template <class Type, class Given>
  void hold(const Given& field) {
    fields_.emplace_back(std::in_place_type<Type>, field);
  }
  void text(std::string_view field) override { hold<std::string>(field); }
  void integer(int64_t field) override { hold<int64_t>(field); }
  void boolean(bool field) override { hold<bool>(field); }
  void exact(const Rational& field) override { hold<Rational>(field); }
  void decimal(double field) override { hold<double>(field); }
  void seconds(double field) override { hold<Seconds>(Seconds{field}); }
  void value(const Value* field) override { field != nullptr ? hold<Value>(*field) : empty(); }
  void empty() override { fields_.emplace_back(); }
  void interval(CellRange range, int64_t ticks_per_second) override {
    hold<Interval>(Interval{range, ticks_per_second});
  }
  void end_row() override { hold<RowEnd>(RowEnd()); }

  std::vector<Field> fields_;
  size_t next_ = 0;
};

}  // namespace qel::engine
