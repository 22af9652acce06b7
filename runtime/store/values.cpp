#include "runtime/store/values.h"

#include <algorithm>

namespace qel::store {
namespace {

template <class Code>
void write_codes(ByteWriter& writer, const std::vector<uint32_t>& codes) {
  writer.fixed(uint32_t{sizeof(Code)});
  writer.array(std::vector<Code>(codes.begin(), codes.end()));
}

template <class Code>
size_t largest_code(const void* codes, size_t rows) {
  Code largest = 0;
  for (const Code code : std::span(static_cast<const Code*>(codes), rows)) {
    largest = std::max(largest, code);
  }
  return largest;
}

}  // namespace

template <class Map, class Key, class Given>
uint32_t ValueEncoder::code_of(Map& known, const Key& key, const Given& value) {
  const auto [entry, added] = known.try_emplace(key, static_cast<uint32_t>(values_.size() + 1));
  if (added) values_.emplace_back(value);
  return entry->second;
}

void ValueEncoder::set_code(size_t row, uint32_t code, size_t rows) {
  if (row + rows > codes_.size()) codes_.resize(2 * row + rows);
  std::fill_n(&codes_[row], rows, code);
}

void ValueEncoder::set(size_t row, const std::string& text, size_t rows) {
  if (last_text_ == 0 || std::get<std::string>(values_[last_text_ - 1]) != text) {
    last_text_ = code_of(texts_, text, text);
  }
  set_code(row, last_text_, rows);
}

void ValueEncoder::set(size_t row, const Rational& number) {
  if (number.is_big()) {
    set_code(row, code_of(big_numbers_, number.to_string(), number));
    return;
  }
  const Fraction given(number.numerator(), number.denominator());
  auto known = fractions_.find(given);
  if (known == fractions_.end()) {
    const Rational lowest = number.reduced();
    const uint32_t code =
        code_of(fractions_, Fraction(lowest.numerator(), lowest.denominator()), lowest);
    known = fractions_.try_emplace(given, code).first;
  }
  set_code(row, known->second);
}

Bytes ValueEncoder::finish(size_t rows) {
  codes_.resize(rows);
  ByteWriter writer;
  if (values_.size() == 1 && std::ranges::find(codes_, 0U) == codes_.end()) {
    writer.fixed(uint32_t{0});
  } else if (values_.size() <= UINT8_MAX) {
    write_codes<uint8_t>(writer, codes_);
  } else if (values_.size() <= UINT16_MAX) {
    write_codes<uint16_t>(writer, codes_);
  } else {
    write_codes<uint32_t>(writer, codes_);
  }
  writer.varint(values_.size());
  for (const Value& value : values_) writer.value(value);
  return writer.take();
}

StoredValues::StoredValues(ByteSpan bytes, size_t rows) {
  ByteReader reader(bytes);
  code_bytes_ = reader.fixed<uint32_t>();
  codes_ = reader.raw(rows * code_bytes_).data();
  values_.resize(reader.count());
  for (Value& value : values_) value = reader.value();
  reader.finish();

  size_t largest = 0;
  switch (code_bytes_) {
    case 0: break;
    case 1: largest = largest_code<uint8_t>(codes_, rows); break;
    case 2: largest = largest_code<uint16_t>(codes_, rows); break;
    case 4: largest = largest_code<uint32_t>(codes_, rows); break;
    default: throw Damage("its codes have an unknown width");
  }
  require(largest <= values_.size(), "a code has no value");
}

}  // namespace qel::store
