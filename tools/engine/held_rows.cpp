#include "tools/engine/held_rows.h"

namespace qel::engine {
namespace {

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace

Delivery HeldRows::add(const Fill& fill) {
  fill(*this);
  return [] {};
}

bool HeldRows::is_at(std::string_view subject) const {
  return !is_spent() && std::get<std::string>(fields_[next_]) == subject;
}

void HeldRows::pass_on(Rows& rows, size_t place, std::span<const Value> inserted) {
  const Overloaded give{
      [&](std::monostate) { rows.empty(); },
      [&](const std::string& field) { rows.text(field); },
      [&](int64_t field) { rows.integer(field); },
      [&](bool field) { rows.boolean(field); },
      [&](const Rational& field) { rows.exact(field); },
      [&](double field) { rows.decimal(field); },
      [&](Seconds field) { rows.seconds(field.value); },
      [&](const Value& field) { rows.value(&field); },
      [&](const Interval& field) { rows.interval(field.range, field.ticks_per_second); },
      [&](RowEnd) { rows.end_row(); }};
  const size_t first = next_;
  do {
    if (next_ == first + place) {
      for (const Value& field : inserted) rows.value(&field);
    }
    std::visit(give, fields_[next_]);
  } while (!std::holds_alternative<RowEnd>(fields_[next_++]));
}

}  // namespace qel::engine
