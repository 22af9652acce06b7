#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "runtime/store/bytes.h"
#include "runtime/store/segment.h"

// The parts that hold an attribute or a covariate.
namespace qel::store {

class ValueEncoder {
 public:
  // Rows come in any order; those never set have no value.
  void set(size_t row, const std::string& text, size_t rows = 1);
  void set(size_t row, const Rational& number);
  Bytes finish(size_t rows);

 private:
  using Fraction = std::pair<int64_t, int64_t>;

  template <class Map, class Key, class Given>
  uint32_t code_of(Map& known, const Key& key, const Given& value);
  void set_code(size_t row, uint32_t code, size_t rows = 1);

  std::vector<Value> values_;
  std::vector<uint32_t> codes_;
  uint32_t last_text_ = 0;  // the code of the text set last, which is most often the next too
  std::unordered_map<std::string, uint32_t> texts_;
  boost::unordered_flat_map<Fraction, uint32_t> fractions_;  // as given too, to save reducing them
  std::unordered_map<std::string, uint32_t> big_numbers_;
};

class StoredValues {
 public:
  // Throws Damage unless each code has a value.
  StoredValues(ByteSpan bytes, size_t rows);
  ValueColumn column() const { return {values_, codes_, code_bytes_}; }

 private:
  std::vector<Value> values_;
  const void* codes_ = nullptr;
  unsigned code_bytes_ = 0;
};

}  // namespace qel::store
