#include "tools/python/native/columns.h"

#include <array>
#include <limits>
#include <utility>

#include "runtime/base/error.h"

namespace qel::python {
namespace {

constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();
constexpr std::array<std::string_view, 8> kKindNames = {"subject", "text",    "value",  "time",
                                                        "measure", "integer", "closed", "boolean"};

}  // namespace

int32_t Column::define(std::string_view text, double number) {
  texts_.append(text);
  texts_.push('\0');
  sizes_.push(static_cast<int32_t>(text.size()));
  if (kind_ == Kind::kValue) numbers_.push(number);
  return entries_++;
}

int32_t Column::define(const Value& value) {
  const Rational* number = std::get_if<Rational>(&value);
  return number != nullptr ? define(number->to_string(), number->to_double())
                           : define(std::get<std::string>(value), kNoNumber);
}

void Column::text(std::string_view item) {
  if (last_code_ < 0 || item != last_text_) {
    last_text_ = item;
    // A subject's rows are adjacent, so it never comes back.
    last_code_ =
        kind_ == Kind::kSubject ? entries_ : known_texts_.try_emplace(item, entries_).first->second;
    if (last_code_ == entries_) define(item, kNoNumber);
  }
  data_.push(last_code_);
}

void Column::value(const Value* item) {
  if (item == nullptr) return none();
  const auto [known, is_new] = known_values_.try_emplace(item, entries_);
  if (is_new) define(*item);
  data_.push(known->second);
}

void Column::time(int64_t numerator, int64_t denominator) {
  data_.push(static_cast<double>(numerator) / static_cast<double>(denominator));
  if (exact_) fractions_.push(std::array{numerator, denominator});
}

void Column::none() {
  switch (kind_) {
    case Kind::kTime: return time(0, 0);
    case Kind::kMeasure: return measure(kNoNumber);
    case Kind::kClosed:
    case Kind::kBoolean: return data_.push(int8_t{-1});
    default: return data_.push(int32_t{-1});
  }
}

void Column::append(Column& more) {
  if (more.entries_ > std::numeric_limits<int32_t>::max() - entries_) {
    throw InputError("the answer has too many different values for a DataFrame");
  }
  if (more.entries_ > 0) {
    const int32_t first = std::exchange(entries_, entries_ + more.entries_);
    for (int32_t& code : more.data_.elements<int32_t>()) code += code < 0 ? 0 : first;
  }
  data_.append(more.data_.bytes());
  fractions_.append(more.fractions_.bytes());
  texts_.append(more.texts_.bytes());
  sizes_.append(more.sizes_.bytes());
  numbers_.append(more.numbers_.bytes());
}

void Column::send(Reply& reply) && {
  reply.add("kind", kKindNames[static_cast<size_t>(kind_)]);
  reply.add("data", std::move(data_));
  reply.add("fractions", std::move(fractions_));
  reply.add("texts", std::move(texts_));
  reply.add("sizes", std::move(sizes_));
  reply.add("numbers", std::move(numbers_));
}

Chunk::Chunk(const engine::Columns& headings, bool exact) {
  columns_.reserve(headings.size());
  for (const engine::Column& heading : headings) columns_.emplace_back(heading.kind, exact);
}

void Chunk::interval(CellRange range, int64_t ticks_per_second) {
  next().time(range.start >> 1, ticks_per_second);
  range.endless() ? next().time(1, 0) : next().time(range.end >> 1, ticks_per_second);
  next().byte(static_cast<uint8_t>(range.closed()));
}

void Table::begin(const engine::Columns& headings) {
  headings_ = headings;
  whole_ = Chunk(headings, exact_);
}

Delivery Table::add_chunk(const std::function<void(Chunk&)>& fill) {
  const auto chunk = std::make_shared<Chunk>(headings_, exact_);
  fill(*chunk);
  return [this, chunk] {
    for (size_t i = 0; i < headings_.size(); ++i) whole_.columns_[i].append(chunk->columns_[i]);
  };
}

void Table::send(Reply& reply) && {
  for (size_t i = 0; i < headings_.size(); ++i) {
    reply.add("heading", headings_[i].name);
    std::move(whole_.columns_[i]).send(reply);
  }
}

}  // namespace qel::python
