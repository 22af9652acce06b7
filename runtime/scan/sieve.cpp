#include "runtime/scan/sieve.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "runtime/base/choose.h"
#include "runtime/scan/frame.h"

namespace qel::scan {

void Sieve::begin_scan(bool wide) {
  wide_ = wide;
  sifted_.clear();
  inputs_.clear();
  comparisons_.clear();
  for (std::vector<uint64_t>* bits : {&proving_rows_, &proved_, &possible_}) bits->clear();
}

uint32_t Sieve::place_of(int64_t bound) {
  if (bound < 0) return vectors::RowTest::kZero;
  const auto input = static_cast<size_t>(bound / 2);
  const auto column = std::ranges::find(inputs_, input) - inputs_.begin();
  if (column == std::ssize(inputs_)) inputs_.push_back(input);
  return static_cast<uint32_t>(2 * column + bound % 2);
}

void Sieve::require(int64_t left, int64_t right, int64_t cells) {
  const vectors::RowTest::Comparison added{
      place_of(left), place_of(right),
      static_cast<int32_t>(std::clamp<int64_t>(cells, INT32_MIN, INT32_MAX))};
  for (vectors::RowTest::Comparison& known : comparisons_) {
    if (known.left != added.left || known.right != added.right) continue;
    known.limit = std::min(known.limit, added.limit);
    return;
  }
  comparisons_.push_back(added);
}

void Sieve::sift(const abi::Batch& batch, size_t anchor, bool sufficient) {
  const vectors::Operators& vector = vectors::chosen_form();
  const std::span<const uint32_t> offsets(batch.columns[anchor].offsets,
                                          static_cast<size_t>(batch.recordings) + 1);
  const size_t rows = offsets.back() - offsets.front();
  // A proof also takes it that the anchor's bounds are points.
  if (sufficient) place_of(2 * static_cast<int64_t>(anchor));
  const bool can_test =
      !wide_ && !inputs_.empty() && inputs_.size() <= vectors::RowTest::kMostColumns;
  std::vector<uint64_t>& passed =
      sufficient ? proving_rows_ : sifted_.emplace_back(Sifted{anchor}).possible_rows;
  if (passed.empty()) passed.assign(rows / 64 + 2, sufficient || can_test ? 0 : UINT64_MAX);
  if (can_test) {
    std::array<const int32_t*, vectors::RowTest::kMostColumns> columns{};
    std::ranges::transform(inputs_, columns.begin(), [&](size_t input) {
      const abi::Column& column = batch.columns[input];
      return static_cast<const int32_t*>(input == anchor ? column.bounds : column.live_bounds) +
             2 * size_t{offsets.front()};
    });
    vector.test_rows({{columns.data(), inputs_.size()}, comparisons_, sufficient}, rows,
                     passed.data());
  }
  inputs_.clear();
  comparisons_.clear();
  if (sufficient) return;
  for (std::vector<uint64_t>* bits : {&proved_, &possible_})
    bits->resize((offsets.size() + 62) / 64);
  if (!proving_rows_.empty())
    vector.find_groups(proving_rows_.data(), offsets, false, proved_.data());
  vector.find_groups(passed.data(), offsets, true, possible_.data());
  proving_rows_.clear();
}

int64_t Sieve::first_possible_start(const abi::Batch& batch, size_t recording) const {
  int64_t earliest = wide_ ? 0 : INT32_MAX;
  for (size_t i = 0; i < sifted_.size() && !wide_; ++i) {
    const abi::Column& column = batch.columns[sifted_[i].anchor];
    const size_t first = column.offsets[recording];
    const size_t place = first - column.offsets[0];
    // The row after those that one load holds is taken to pass.
    uint32_t bits = 0;
    std::memcpy(&bits, reinterpret_cast<const char*>(sifted_[i].possible_rows.data()) + place / 8,
                sizeof bits);
    const size_t row =
        first + static_cast<size_t>(std::countr_zero(bits >> (place % 8) | 1U << 24));
    const size_t last = column.offsets[recording + 1];
    const int32_t start = static_cast<const int32_t*>(column.bounds)[2 * std::min(row, last)];
    earliest = std::min<int64_t>(earliest, choose(row < last, start, INT32_MAX));
  }
  return earliest;
}

size_t Sieve::list_undecided(abi::Batch& batch) {
  for (size_t word = 0; word < possible_.size(); ++word) {
    batch.verdicts[word] = possible_[word] | proved_[word];
    possible_[word] &= ~proved_[word];
  }
  size_t count = 0;
  for_each_bit(possible_, [&](size_t recording) {
    batch.candidates[count++] = static_cast<uint32_t>(recording);
    batch.results[recording] = first_possible_start(batch, recording);
  });
  return count;
}

}  // namespace qel::scan
