#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "runtime/base/recording.h"

// The encodings that the store's files are made of. docs/internals/stored-format.md describes them.
namespace qel::store {

static_assert(std::endian::native == std::endian::little, "arrays are mapped as they are stored");

using Bytes = std::vector<std::byte>;
using ByteSpan = std::span<const std::byte>;

inline constexpr uint32_t kFormatVersion = 2;

// Stored bytes are not what a writer left. Whoever knows the file's name makes it an InputError.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require(bool sound, const char* otherwise) {
  if (!sound) throw Damage(otherwise);
}

[[noreturn]] void report_damage(std::string_view file, std::string_view cause);
void require_known_version(std::string_view file, uint32_t version);

uint64_t checksum(ByteSpan bytes);

inline ByteSpan bytes_of(std::string_view text) { return std::as_bytes(std::span(text)); }
inline std::string_view text_of(ByteSpan bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

class ByteWriter {
 public:
  void raw(ByteSpan bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }
  template <class T>
  void fixed(T value) {
    raw(std::as_bytes(std::span(&value, 1)));
  }
  template <class T>
  void array(const std::vector<T>& values) {
    raw(std::as_bytes(std::span(values)));
  }
  void varint(uint64_t value);
  void text(std::string_view value);
  void value(const Value& value);

  size_t size() const { return bytes_.size(); }
  Bytes take() { return std::exchange(bytes_, {}); }

 private:
  Bytes bytes_;
};

// Throws Damage rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(ByteSpan bytes) : rest_(bytes) {}

  ByteSpan raw(size_t size);
  template <class T>
  T fixed() {
    T value{};
    std::memcpy(&value, raw(sizeof value).data(), sizeof value);
    return value;
  }
  // In place: the format keeps each array aligned.
  template <class T>
  std::span<const T> array(size_t count) {
    return {reinterpret_cast<const T*>(raw(count * sizeof(T)).data()), count};
  }
  uint64_t varint(uint64_t most = UINT64_MAX);
  // The length of a list whose items follow, and take at least a byte each.
  size_t count() { return varint(rest_.size()); }
  std::string_view text() { return text_of(raw(count())); }
  Value value();
  Rational number();

  bool done() const { return rest_.empty(); }
  void finish() const { require(done(), "it is longer than its contents"); }

 private:
  ByteSpan rest_;
};

// Checks that offsets start at 0 and never fall, and gives the last.
uint32_t checked_total(std::span<const uint32_t> offsets);

// A run of bytes for each recording.
class TableWriter {
 public:
  ByteWriter& row() { return rows_; }
  void end_row();
  Bytes take();

 private:
  std::vector<uint32_t> offsets_ = {0};
  ByteWriter rows_;
};

class Table {
 public:
  Table(ByteSpan bytes, size_t rows);
  ByteSpan operator[](size_t row) const {
    return rows_.subspan(offsets_[row], offsets_[row + 1] - offsets_[row]);
  }

 private:
  std::span<const uint32_t> offsets_;
  ByteSpan rows_;
};

}  // namespace qel::store
