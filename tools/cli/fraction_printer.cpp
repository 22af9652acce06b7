#include "tools/cli/fraction_printer.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>
#include <numeric>

namespace qel::cli {
namespace {

constexpr int kMostPlaces = 18;

char* print_digits(char* out, int64_t value) {
  constexpr size_t kMostDigits = 19;
  return std::to_chars(out, out + kMostDigits, static_cast<uint64_t>(value)).ptr;
}

constexpr uint32_t kThousand = 1000;

// For each number below a thousand: a point, and three digits.
constexpr auto kThousandths = [] {
  std::array<std::array<char, 4>, kThousand> table{};
  const auto digit = [](size_t value) { return static_cast<char>('0' + value % 10); };
  for (size_t i = 0; i < kThousand; ++i) table[i] = {'.', digit(i / 100), digit(i / 10), digit(i)};
  return table;
}();

// Most times are milliseconds, and a division by a constant is many times quicker.
char* print_thousandths(char* out, uint32_t value) {
  constexpr size_t kMostDigits = 7;
  out = std::to_chars(out, out + kMostDigits, value / kThousand).ptr;
  const std::array<char, 4>& places = kThousandths[value % kThousand];
  std::memcpy(out, places.data(), places.size());
  const int zeros =
      (places[3] == '0' ? 1 : 0) + (value % 100 == 0 ? 1 : 0) + (value % kThousand == 0 ? 2 : 0);
  return out + places.size() - zeros;
}

}  // namespace

FractionPrinter::FractionPrinter(int64_t denominator)
    : denominator_(denominator), coprime_(denominator) {
  const int twos = std::countr_zero(static_cast<uint64_t>(denominator));
  coprime_ >>= twos;
  int fives = 0;
  for (; coprime_ % 5 == 0; coprime_ /= 5) ++fives;
  const int places = std::max(twos, fives);
  if (places > kMostPlaces) {
    power_of_ten_ = 0;
    return;
  }
  for (int place = 0; place < places; ++place) {
    const int64_t factor = int64_t{place < twos ? 2 : 1} * (place < fives ? 5 : 1);
    smooth_ *= factor;
    multiplier_ *= 10 / factor;
    power_of_ten_ *= 10;
  }
}

char* FractionPrinter::print(char* out, int64_t numerator) const {
  if (!is_decimal(numerator)) {
    const int64_t shared = std::gcd(numerator, denominator_);
    out = print_digits(out, numerator / shared);
    *out++ = '/';
    return print_digits(out, denominator_ / shared);
  }
  if (coprime_ != 1) numerator /= coprime_;
  if (smooth_ == kThousand && power_of_ten_ == kThousand && numerator <= UINT32_MAX)
    return print_thousandths(out, static_cast<uint32_t>(numerator));
  const int64_t rest = numerator % smooth_;
  char* const point = print_digits(out, numerator / smooth_);
  if (rest == 0) return point;
  // The leading 1 keeps the zeros after the point, which then takes its place.
  out = print_digits(point, power_of_ten_ + rest * multiplier_);
  *point = '.';
  while (out[-1] == '0') --out;
  return out;
}

}  // namespace qel::cli
