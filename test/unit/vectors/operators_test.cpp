// Each form that this processor runs, against sets of cells.
#include "runtime/vectors/operators.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <functional>
#include <random>

namespace qel::vectors {
namespace {

using Bounds = std::vector<int32_t>;

constexpr int32_t kCells = 400;
constexpr int kRounds = 300;

Bounds intervals_where(const std::function<bool(int32_t)>& holds) {
  Bounds bounds;
  for (int32_t cell = 0; cell <= kCells; ++cell) {
    if ((cell < kCells && holds(cell)) != (bounds.size() % 2 != 0)) bounds.push_back(cell);
  }
  return bounds;
}

bool holds_at(List signal, int32_t cell) {
  return (std::ranges::upper_bound(signal, cell) - signal.begin()) % 2 != 0;
}

class Forms : public testing::TestWithParam<const Operators*> {
 protected:
  int32_t below(int32_t limit) { return static_cast<int32_t>(random_() % limit); }

  // The list, followed by as much rubbish as an operator may read.
  List padded(const Bounds& bounds) {
    Bounds& kept = kept_.emplace_back(bounds.size() + kSpareBounds);
    std::ranges::generate(kept, [&] { return static_cast<int32_t>(random_()); });
    std::ranges::copy(bounds, kept.begin());
    return {kept.data(), bounds.size()};
  }

  // From empty to many vectors long.
  List signal() {
    const int32_t rarity = 1 << below(11);
    bool holds = below(2) == 0;
    return padded(intervals_where([&](int32_t) { return holds ^= below(rarity + 1) == 0; }));
  }

  List events() {
    Bounds starts(below(1 << below(8)));
    std::ranges::generate(starts, [&] { return below(kCells - 20); });
    std::ranges::sort(starts);
    Bounds bounds;
    for (const int32_t start : starts) bounds.insert(bounds.end(), {start, start + 1 + below(19)});
    return padded(bounds);
  }

  static Bounds written(size_t most, const std::function<size_t(int32_t*)>& write) {
    Bounds out(most + kSpareBounds);
    out.resize(write(out.data()));
    return out;
  }

  const Operators& form_ = *GetParam();

 private:
  std::mt19937 random_{1};
  std::vector<Bounds> kept_;
};

TEST_P(Forms, UnitesIntersectsAndSubtracts) {
  for (int round = 0; round < kRounds; ++round) {
    const List a = signal();
    const List b = signal();
    const size_t most = room_to_merge(a.size() + b.size()) - kSpareBounds;
    ASSERT_EQ(written(most, [&](int32_t* out) { return form_.subtract(a, b, out); }),
              intervals_where([&](int32_t t) { return holds_at(a, t) && !holds_at(b, t); }));
    ASSERT_EQ(written(most, [&](int32_t* out) { return form_.unite(a, b, out); }),
              intervals_where([&](int32_t t) { return holds_at(a, t) || holds_at(b, t); }));
    ASSERT_EQ(written(most, [&](int32_t* out) { return form_.intersect(a, b, out); }),
              intervals_where([&](int32_t t) { return holds_at(a, t) && holds_at(b, t); }));
  }
}

TEST_P(Forms, KeepsTheEndOfTime) {
  const List gaps = padded({0, 4, 9, INT32_MAX});
  const List some = padded({2, 6, 8, 20});
  EXPECT_EQ(written(room_to_merge(8), [&](int32_t* out) { return form_.unite(gaps, some, out); }),
            Bounds({0, 6, 8, INT32_MAX}));
  EXPECT_EQ(
      written(room_to_merge(8), [&](int32_t* out) { return form_.intersect(gaps, some, out); }),
      Bounds({2, 4, 9, 20}));
}

TEST_P(Forms, Widens) {
  for (int round = 0; round < kRounds; ++round) {
    const List seen = signal();
    const int32_t low = 2 * below(30);
    const Window window{low, low + 2 + 2 * below(10), below(2) == 0, below(2) == 0};
    const auto sees = [&](int32_t t) {
      const int32_t first = (window.low_closed ? t : t | 1) + window.low;
      const int32_t last = (window.high_closed || t % 2 != 0 ? t : t - 1) + window.high;
      for (int32_t cell = first; cell <= last; ++cell) {
        if (holds_at(seen, cell)) return true;
      }
      return false;
    };
    ASSERT_EQ(written(seen.size(), [&](int32_t* out) { return form_.widen(seen, window, out); }),
              intervals_where(sees));
  }
}

TEST_P(Forms, SelectsEventsByTheirStarts) {
  for (int round = 0; round < kRounds; ++round) {
    const List all = events();
    const List where = signal();
    const bool gaps = below(2) == 0;
    Bounds kept;
    for (size_t i = 0; i < all.size(); i += 2) {
      if (holds_at(where, all[i] & ~1) != gaps) kept.insert(kept.end(), {all[i], all[i + 1]});
    }
    ASSERT_EQ(written(all.size(),
                      [&](int32_t* out) { return form_.select_starting(all, where, gaps, out); }),
              kept);
    ASSERT_EQ(form_.select_starting(all, where, gaps, nullptr), kept.size());
  }
}

TEST_P(Forms, AddsTicksAndCountsInWindows) {
  for (int round = 0; round < kRounds; ++round) {
    const List keys = signal();
    int64_t ticks = 0;
    for (int32_t cell = 1; cell < kCells; cell += 2) ticks += holds_at(keys, cell) ? 1 : 0;
    ASSERT_EQ(form_.add_ticks(keys), ticks);

    const List times = signal();
    const int32_t from = below(80) - 40;
    const int32_t to = from + below(kCells) - 10;
    std::vector<int64_t> counts(times.size() + kSpareBounds);
    form_.count_around(keys, times, from, to, counts.data());
    for (size_t i = 0; i < times.size(); ++i) {
      ASSERT_EQ(counts[i], std::ranges::count_if(keys, [&](int32_t key) {
                  return key >= times[i] + from && key < times[i] + to;
                }));
    }
  }
}

TEST_P(Forms, TestsRowsAndFindsTheirGroups) {
  for (int round = 0; round < kRounds; ++round) {
    const List rows = events();
    const size_t count = rows.size() / 2;
    const int32_t* column = rows.data();
    const std::vector<RowTest::Comparison> comparisons = {{1, 0, below(20)},
                                                          {RowTest::kZero, 0, -below(kCells)}};
    const RowTest test{{&column, 1}, comparisons, below(2) == 0};
    const auto passes = [&](size_t row) {
      const int32_t start = rows[2 * row];
      const int32_t end = rows[2 * row + 1];
      const bool compares = end - start < comparisons[0].limit && -start < comparisons[1].limit;
      return test.is_proof ? compares && (start | end) % 2 == 0 : compares || start % 2 != 0;
    };
    std::vector<uint64_t> passed(count / 64 + 2);
    form_.test_rows(test, count, passed.data());

    constexpr int32_t kBase = 1000;
    Bounds offsets = {kBase};
    while (offsets.back() < kBase + std::ssize(rows) / 2)
      offsets.push_back(
          std::min(offsets.back() + below(1 << below(6)), kBase + static_cast<int32_t>(count)));
    const bool or_longer = below(2) == 0;
    std::vector<uint64_t> found(offsets.size() / 64 + 1);
    form_.find_groups(passed.data(),
                      {reinterpret_cast<const uint32_t*>(padded(offsets).data()), offsets.size()},
                      or_longer, found.data());
    for (size_t group = 0; group + 1 < offsets.size(); ++group) {
      const int32_t size = offsets[group + 1] - offsets[group];
      bool expected = or_longer && size > 24;
      for (int32_t i = 0; i < std::min(size, 24); ++i)
        expected |= passes(offsets[group] - kBase + i);
      ASSERT_EQ((found[group / 64] >> (group % 64) & 1) != 0, expected);
    }
  }
}

TEST_P(Forms, MovesEventsWithinTheRecording) {
  for (int round = 0; round < kRounds; ++round) {
    const List all = events();
    Bounds drawn(all.size());
    std::ranges::generate(drawn, [&] { return below(INT32_MAX); });
    const auto* identities = reinterpret_cast<const uint32_t*>(padded(drawn).data());
    const Moves moves{static_cast<uint64_t>(below(INT32_MAX)) << 20, below(12), 2, kCells};
    Bounds expected;
    bool rising = true;
    for (size_t i = 0; i < all.size(); i += 2) {
      const auto moved = [&](size_t bound) {
        return all[bound] + 2 * random_steps(identities[bound], moves.stream, moves.most);
      };
      const int32_t start = std::clamp(moved(i), 0, kCells - 2);
      const int32_t end = std::min(moved(i + 1), kCells + all[i + 1] % 2);
      expected.insert(expected.end(),
                      {end > start ? start : start & ~1, end > start ? end : start | 1});
      rising &= i == 0 || (expected[i] > expected[i - 2] && expected[i + 1] > expected[i - 1]);
    }
    Bounds out(all.size() + kSpareBounds);
    ASSERT_EQ(form_.move(all, identities, moves, out.data()), rising);
    out.resize(all.size());
    ASSERT_EQ(out, expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Runnable, Forms, testing::ValuesIn(runnable_forms()),
                         [](const auto& test) { return std::string(test.param->name); });

TEST(RandomSteps, AreUniformAndIndependentBetweenStreams) {
  constexpr int kDraws = 90'000;
  std::array<int, 9> pairs{};
  for (uint32_t identity = 0; identity < kDraws; ++identity) {
    ++pairs.at(3 * (random_steps(identity, 0x9E3779B97F4A7C15, 1) + 1) +
               random_steps(identity, 0xBF58476D1CE4E5B9, 1) + 1);
  }
  for (const int count : pairs) EXPECT_NEAR(count, kDraws / 9.0, 400);
}

}  // namespace
}  // namespace qel::vectors
