#include "runtime/scan/sieve.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "runtime/base/choose.h"
#include "runtime/scan/frame.h"

namespace qel::scan {
namespace {

// Bounds are numbered as for abi::Primitives::require. A *source* is a pair of them.
size_t input_of(int64_t source) { return static_cast<size_t>(source / 2); }
bool is_gap(int64_t source) { return source % 2 != 0; }

class Test {
 public:
  // The first column is the anchor's.
  Test(size_t anchor, bool sufficient) : sufficient_(sufficient) {
    place_of(4 * static_cast<int64_t>(anchor));
  }

  void add(int64_t left, int64_t right, int64_t cells) {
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

  size_t sources() const { return sources_.size(); }
  bool can_run() const {
    return (sufficient_ || !comparisons_.empty()) &&
           sources_.size() <= vectors::RowTest::kMostColumns;
  }

  // `column_of` gives the rows of a source.
  template <class ColumnOf>
  void run(size_t rows, std::vector<uint64_t>& passed, const ColumnOf& column_of) const {
    std::array<const int32_t*, vectors::RowTest::kMostColumns> columns{};
    for (size_t i = 0; i < sources_.size(); ++i) columns[i] = column_of(sources_[i]);
    vectors::chosen_form().test_rows({{columns.data(), sources_.size()}, comparisons_, sufficient_},
                                     rows, passed.data());
  }

 private:
  uint32_t place_of(int64_t bound) {
    if (bound < 0) return vectors::RowTest::kZero;
    const auto column = std::ranges::find(sources_, bound / 2) - sources_.begin();
    if (column == std::ssize(sources_)) sources_.push_back(bound / 2);
    return static_cast<uint32_t>(2 * column + bound % 2);
  }

  bool sufficient_;
  std::vector<int64_t> sources_;
  std::vector<vectors::RowTest::Comparison> comparisons_;
};

std::span<const uint32_t> offsets_of(const abi::Batch& batch, size_t input) {
  return {batch.columns[input].offsets, static_cast<size_t>(batch.recordings) + 1};
}

// The anchor's stretches, or a label's copies for them.
const int32_t* rows_of(const abi::Batch& batch, size_t anchor, int64_t source) {
  const abi::Column& column = batch.columns[input_of(source)];
  return static_cast<const int32_t*>(input_of(source) == anchor ? column.bounds
                                                                : column.live_bounds);
}

// Whether a source has no row for each of the anchor's stretches, so that it takes a search.
bool is_searched(const abi::Batch& batch, size_t anchor, int64_t source) {
  return is_gap(source) ||
         (input_of(source) != anchor && batch.columns[input_of(source)].bounds != nullptr);
}

constexpr unsigned kRowsInALoad = 24;

// The bits of a recording's rows, or of its first kRowsInALoad.
uint32_t first_bits(const std::vector<uint64_t>& row_bits, const uint32_t* offsets,
                    size_t recording) {
  const size_t place = offsets[recording] - offsets[0];
  const uint32_t size = std::min(offsets[recording + 1] - offsets[recording], kRowsInALoad);
  uint32_t bits = 0;
  std::memcpy(&bits, reinterpret_cast<const char*>(row_bits.data()) + place / 8, sizeof bits);
  return bits >> (place % 8) & ((1U << size) - 1);
}

// The recording's first stretch which ends after `time`, or the gap that ends at that stretch.
template <bool kGap>
void search(const abi::Column& column, size_t recording, int32_t time, int32_t* found) {
  const uint32_t size = column.offsets[recording + 1] - column.offsets[recording];
  const int32_t* list =
      static_cast<const int32_t*>(column.bounds) + 2 * size_t{column.offsets[recording]};
  // Most lists are this short. A loop of a fixed length is not mispredicted, and may run past them.
  constexpr uint32_t kShort = 4;
  size_t ended = 0;
  for (uint32_t i = 0; i < kShort; ++i)
    ended += static_cast<size_t>((i < size) & (list[2 * i + 1] <= time));
  if (ended == kShort) ended = index::count_up_to<2>(list + 1, size, time);
  const int32_t start = choose(ended < size, list[2 * ended], INT32_MAX);
  found[0] = kGap ? choose(ended > 0, list[std::max<size_t>(2 * ended, 1) - 1], 0) : start;
  found[1] = kGap ? start : choose(ended < size, list[2 * ended + 1], INT32_MAX);
}

}  // namespace

void Sieve::begin_scan(bool wide, Cell last_cell) {
  last_cell_ = last_cell;
  wide_ = wide;
  sifted_.clear();
  required_.clear();
  for (std::vector<uint64_t>* bits : {&proving_rows_, &proved_, &possible_}) bits->clear();
}

bool Sieve::Required::takes_search(const abi::Batch& batch, size_t anchor) const {
  return (left >= 0 && is_searched(batch, anchor, left / 2)) ||
         (right >= 0 && is_searched(batch, anchor, right / 2));
}

void Sieve::gather(const abi::Batch& batch, size_t anchor, int64_t source, int32_t* pairs) const {
  const abi::Column column = batch.columns[input_of(source)];
  const auto* anchors = static_cast<const int32_t*>(batch.columns[anchor].bounds);
  const auto for_each_row = [&](const auto& find) {
    for (const auto [row, recording] : likely_) {
      find(2 * size_t{row}, recording, pairs);
      pairs += 2;
    }
  };
  if (!is_searched(batch, anchor, source)) {
    for_each_row([stored = rows_of(batch, anchor, source)](size_t first, size_t, int32_t* pair) {
      std::memcpy(pair, stored + first, 2 * sizeof *pair);
    });
  } else if (input_of(source) == anchor) {
    for_each_row([&](size_t first, size_t recording, int32_t* pair) {
      const bool follows_another = first > 2 * size_t{column.offsets[recording]};
      pair[0] = choose(follows_another, anchors[std::max<size_t>(first, 1) - 1], 0);
      pair[1] = anchors[first];
    });
  } else if (is_gap(source)) {
    for_each_row([&](size_t first, size_t recording, int32_t* pair) {
      search<true>(column, recording, anchors[first] - 1, pair);
    });
  } else {
    for_each_row([&](size_t first, size_t recording, int32_t* pair) {
      search<false>(column, recording, anchors[first], pair);
    });
  }
}

// A search is slow, so it is made only for the rows that pass the rest of the test.
void Sieve::prove_with_searches(const abi::Batch& batch, size_t anchor,
                                const std::vector<uint64_t>& likely_rows) {
  Test test(anchor, true);
  for (const Required& one : required_) {
    if (one.takes_search(batch, anchor)) test.add(one.left, one.right, one.cells);
  }
  if (!test.can_run()) return;
  const std::span<const uint32_t> offsets = offsets_of(batch, anchor);
  std::vector<uint64_t> likely(proved_.size());
  vectors::chosen_form().find_groups(likely_rows.data(), offsets, false, likely.data());
  for (size_t word = 0; word < likely.size(); ++word) likely[word] &= ~proved_[word];
  likely_.clear();
  for_each_bit(likely, [&](size_t recording) {
    for (uint32_t bits = first_bits(likely_rows, offsets.data(), recording); bits != 0;
         bits &= bits - 1) {
      likely_.push_back({offsets[recording] + static_cast<uint32_t>(std::countr_zero(bits)),
                         static_cast<uint32_t>(recording)});
    }
  });
  const size_t room = 2 * likely_.size() + vectors::kSpareBounds;
  gathered_.resize(std::max(gathered_.size(), room * test.sources()));
  int32_t* next = gathered_.data();
  std::vector<uint64_t> passed(likely_.size() / 64 + 1);
  test.run(likely_.size(), passed, [&](int64_t source) {
    gather(batch, anchor, source, next);
    return std::exchange(next, next + room);
  });
  for_each_bit(passed, [&](size_t i) {
    if (i < likely_.size())
      proved_[likely_[i].recording / 64] |= uint64_t{1} << (likely_[i].recording % 64);
  });
}

void Sieve::sift(const abi::Batch& batch, size_t anchor, bool sufficient) {
  const std::span<const uint32_t> offsets = offsets_of(batch, anchor);
  const size_t rows = offsets.back() - offsets.front();
  for (std::vector<uint64_t>* bits : {&proved_, &possible_})
    bits->resize((offsets.size() + 62) / 64);
  Test test(anchor, sufficient);
  bool has_searches = false;
  for (const Required& one : required_) {
    // No stretch at all is shown as one at INT32_MAX, which must not seem too early.
    if (!sufficient && one.cells <= last_cell_ - (INT32_MAX - 2)) continue;
    const bool waits = one.takes_search(batch, anchor);
    if (!waits) test.add(one.left, one.right, one.cells);
    has_searches |= waits;
  }
  const bool runs = !wide_ && test.can_run();
  std::vector<uint64_t> likely_rows;
  std::vector<uint64_t>& passed = !sufficient ? sifted_.emplace_back(Sifted{anchor}).possible_rows
                                  : has_searches ? likely_rows
                                                 : proving_rows_;
  if (passed.empty()) passed.assign(rows / 64 + 2, sufficient || runs ? 0 : UINT64_MAX);
  if (runs) {
    test.run(rows, passed, [&](int64_t source) {
      return rows_of(batch, anchor, source) + 2 * size_t{offsets.front()};
    });
    if (has_searches) prove_with_searches(batch, anchor, likely_rows);
  }
  required_.clear();
  if (sufficient) return;
  const vectors::Operators& vector = vectors::chosen_form();
  if (!proving_rows_.empty())
    vector.find_groups(proving_rows_.data(), offsets, false, proved_.data());
  vector.find_groups(passed.data(), offsets, true, possible_.data());
  proving_rows_.clear();
}

CellRange Sieve::possible_times(const abi::Batch& batch, size_t recording) const {
  if (wide_) return {0, kFarCell};
  CellRange times{kFarCell, 0};
  for (const auto& [anchor, possible_rows] : sifted_) {
    const abi::Column& column = batch.columns[anchor];
    const uint32_t size = column.offsets[recording + 1] - column.offsets[recording];
    if (size > kRowsInALoad) return {0, kFarCell};
    const uint32_t bits = first_bits(possible_rows, column.offsets, recording);
    if (bits == 0) continue;
    const int32_t* list =
        static_cast<const int32_t*>(column.bounds) + 2 * size_t{column.offsets[recording]};
    // From the point at which the first one starts, even if it is open there.
    times = {std::min<Cell>(times.start, list[2 * std::countr_zero(bits)] & ~1),
             std::max<Cell>(times.end, list[2 * std::bit_width(bits) - 1])};
  }
  return times;
}

size_t Sieve::list_undecided(abi::Batch& batch) {
  for (size_t word = 0; word < possible_.size(); ++word) {
    batch.verdicts[word] = possible_[word] | proved_[word];
    possible_[word] &= ~proved_[word];
  }
  size_t count = 0;
  for_each_bit(possible_, [&](size_t recording) {
    batch.candidates[count++] = static_cast<uint32_t>(recording);
    const CellRange times = possible_times(batch, recording);
    batch.results[recording] = times.start;
    batch.results[static_cast<size_t>(batch.recordings) + recording] = times.end;
  });
  return count;
}

}  // namespace qel::scan
