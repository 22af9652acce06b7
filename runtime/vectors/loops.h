// The operators, for vectors of any width. forms.cpp includes this once for each family of
// processors, in a namespace that has the types and the few functions that differ between them.
// A vector holds whole intervals: starts in its even lanes, and ends in its odd ones.

inline constexpr size_t kPairs = kLanes / 2;

[[gnu::always_inline]] inline Lanes load(const int32_t* bounds) {
  Lanes lanes;
  std::memcpy(&lanes, bounds, sizeof lanes);
  return lanes;
}

[[gnu::always_inline]] inline void store(int32_t* out, Lanes lanes) {
  std::memcpy(out, &lanes, sizeof lanes);
}

// What follows a list in a column is the next recordings', which will soon be read in turn.
[[gnu::always_inline]] inline Lanes load_in_turn(const int32_t* bounds) {
  constexpr uintptr_t kBytesAhead = 1024;
  const uintptr_t ahead = reinterpret_cast<uintptr_t>(bounds) + kBytesAhead;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it may point past the array
  __builtin_prefetch(reinterpret_cast<const void*>(ahead));
  return load(bounds);
}

[[gnu::always_inline]] inline Lanes lesser(Lanes a, Lanes b) { return a < b ? a : b; }
[[gnu::always_inline]] inline Lanes greater(Lanes a, Lanes b) { return a > b ? a : b; }

template <size_t (*kSource)(size_t lane, size_t lanes), size_t... kLane>
[[gnu::always_inline]] inline Lanes shuffled(Lanes a, Lanes b, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(a, b, kSource(kLane, kLanes)...);
}

// Each lane is the one of a, or of b after it, that kSource names.
template <size_t (*kSource)(size_t lane, size_t lanes)>
[[gnu::always_inline]] inline Lanes shuffled(Lanes a, Lanes b = Lanes{}) {
  return shuffled<kSource>(a, b, std::make_index_sequence<kLanes>());
}

[[gnu::always_inline]] inline Lanes lane_numbers() { return load(kCounting.data()); }

[[gnu::always_inline]] inline unsigned first_pairs(size_t count) {
  return (1U << (count < kPairs ? count : kPairs)) - 1;
}

// Copies a signal, or its gaps, as whole vectors, and then two of INT32_MAX. Gives their end.
template <bool kGaps>
[[gnu::always_inline]] inline int32_t* copy_padded(List signal, int32_t* out) {
  const Lanes none = Lanes{} + INT32_MAX;
  Lanes before{};
  auto left = static_cast<int32_t>(signal.size());
  for (const int32_t* next = signal.data(); left >= 0;
       left -= int32_t{kLanes}, next += kLanes, out += kLanes) {
    const Lanes loaded = load_in_turn(next);
    const Lanes own = lane_numbers() < left ? loaded : none;
    store(out, kGaps ? shuffled<one_lane_back>(before, own) : own);
    before = own;
  }
  store(out, none);
  store(out + kLanes, none);
  return out + 2 * kLanes;
}

// Reads two padded signals a vector at a time, from the one whose next interval starts sooner.
[[gnu::always_inline]] inline Lanes take_sooner(const int32_t*& a, const int32_t*& b) {
  const bool from_a = *a <= *b;
  const int32_t* taken = choose(from_a, a, b);
  b = choose(from_a, b, a);
  a = taken + kLanes;
  return load(taken);
}

// Batcher's bitonic merge. It sorts the starts and the ends apart, the earlier ones into `low`.
[[gnu::always_inline]] inline void merge_sorted(Lanes& low, Lanes& high) {
  low = shuffled<reversed_pairs>(low);
#pragma GCC unroll 4
  for (size_t sorted = 1; sorted < 2 * kPairs; sorted *= 2) {
    const Lanes least = lesser(low, high);
    const Lanes most = greater(low, high);
    low = shuffled<interleaved_first_pairs>(least, most);
    high = shuffled<interleaved_last_pairs>(least, most);
  }
}

// Once the starts of two signals are sorted, and so are their ends, compare each end with the next
// start. If the end comes first, neither signal holds between the two; if it comes last, both do.
// This writes the former pairs, or with kBoth the latter.
template <bool kBoth, bool kGapsOfB = false>
[[gnu::always_inline]] inline int32_t* merge_signals(List a, List b, int32_t* out) {
  const size_t size = a.size() + b.size() + (kGapsOfB ? 2 : 0);
  // Whole vectors are read soonest from whole lines of the cache.
  int32_t* scratch = out + size + 2 * kLanes;
  scratch -= reinterpret_cast<uintptr_t>(scratch) / sizeof(int32_t) % kLanes;
  const int32_t* one = scratch;
  scratch = copy_padded<false>(a, scratch);
  const int32_t* other = scratch;
  copy_padded<kGapsOfB>(b, scratch);
  Lanes held = take_sooner(one, other);
  Lanes before = Lanes{} + (kBoth ? -1 : INT32_MAX);
  for (size_t done = 0; done < size; done += kLanes) {
    Lanes sorted = take_sooner(one, other);
    merge_sorted(sorted, held);
    const Lanes end_and_start = shuffled<one_lane_back>(before, sorted);
    const Lanes start_and_end = shuffled<swapped_pairs>(end_and_start);
    before = sorted;
    if constexpr (kBoth) {
      out = keep_pairs(out, start_and_end, rising_pairs(start_and_end, end_and_start));
    } else {
      out = keep_pairs(out, end_and_start,
                       rising_pairs(end_and_start, start_and_end) & first_pairs((size - done) / 2));
    }
  }
  return out;
}

inline size_t unite(List a, List b, int32_t* out) {
  if (a.empty() && b.empty()) return 0;
  const List one = a.empty() ? b : a;
  const List other = b.empty() ? a : b;
  *out = one.front() < other.front() ? one.front() : other.front();
  int32_t* const last = merge_signals<false>(a, b, out + 1);
  *last = one.back() > other.back() ? one.back() : other.back();
  return static_cast<size_t>(last + 1 - out);
}

inline size_t intersect(List a, List b, int32_t* out) {
  if (a.empty() || b.empty()) return 0;
  return static_cast<size_t>(merge_signals<true>(a, b, out) - out);
}

inline size_t subtract(List a, List b, int32_t* out) {
  return static_cast<size_t>(merge_signals<true, true>(a, b, out) - out);
}

// The arithmetic is that of codegen/window.h. Only the gaps that stay open are copied.
inline size_t widen(List signal, Window window, int32_t* out) {
  const int32_t start_bit = window.high_closed ? 0 : 1;
  const int32_t end_mask = window.low_closed ? ~0 : ~1;
  while (!signal.empty() && (signal[1] & end_mask) <= window.low) signal = signal.subspan(2);
  if (signal.empty()) return 0;
  const int32_t first = (signal.front() | start_bit) - window.high;
  *out = first > 0 ? first : 0;
  int32_t* next = out + 1;
  const Lanes is_start = (lane_numbers() & 1) != 0;
  const Lanes reach = is_start ? Lanes{} + window.high : Lanes{} + window.low;
  for (size_t done = 1; done + 1 < signal.size(); done += kLanes) {
    const Lanes gaps =
        ((load_in_turn(signal.data() + done) | (is_start & start_bit)) & (is_start | end_mask));
    // What lies past the list may be any bits, which must not overflow.
    const Lanes moved = (gaps & INT32_MAX) - reach;
    next = keep_pairs(next, moved,
                      rising_pairs(moved, shuffled<swapped_pairs>(moved)) &
                          first_pairs((signal.size() - done) / 2));
  }
  *next = (signal.back() & end_mask) - window.low;
  return static_cast<size_t>(next + 1 - out);
}

// How many keys are at most each time, none of which is after `latest`. The first `passed` are, and
// that grows by some which will be at most any time from `latest` on.
[[gnu::always_inline]] inline Lanes rank(std::span<const int32_t> keys, size_t& passed, Lanes times,
                                         int32_t latest) {
  Lanes ranks = Lanes{} + static_cast<int32_t>(passed);
  for (; keys.size() - passed > kKeys && keys[passed + kKeys - 1] <= latest; passed += kKeys) {
    ranks += count_at_most(keys.data() + passed, kKeys, times);
  }
  const size_t rest = keys.size() - passed;
  return ranks + count_at_most(keys.data() + passed, rest < kKeys ? rest : kKeys, times);
}

// A time lies in a signal if an odd number of its bounds are at most that time.
inline size_t select_starting(List events, List signal, bool gaps, int32_t* out) {
  size_t passed = 0;
  size_t kept = 0;
  for (size_t done = 0; done < events.size(); done += 2 * kLanes) {
    const int32_t* block = events.data() + done;
    const size_t left = (events.size() - done) / 2;
    const size_t count = left < kLanes ? left : kLanes;
    const Lanes early = load_in_turn(block);
    const Lanes late = load_in_turn(block + kLanes);
    const Lanes starts = shuffled<even_lanes>(early, late) & ~1;
    const int32_t latest = block[2 * count - 2] & ~1;
    const Lanes ranks = rank(signal, passed, starts, latest);
    const unsigned holds = (lane_bits((ranks & 1) != 0) ^ (gaps ? ~0U : 0)) & ((1U << count) - 1);
    if (out != nullptr) {
      keep_pairs(keep_pairs(out + kept, early, holds & first_pairs(kPairs)), late, holds >> kPairs);
    }
    kept += 2 * static_cast<size_t>(__builtin_popcount(holds));
  }
  return kept;
}

inline int64_t add_ticks(List signal) {
  const Lanes is_start = (lane_numbers() & 1) == 0;
  // A lane's own sum may wrap around, but the total is less than the last end.
  Unsigned sums{};
  for (size_t done = 0; done < signal.size(); done += kLanes) {
    const Lanes ticks = load_in_turn(signal.data() + done) >> 1;
    const auto left = static_cast<int32_t>(signal.size() - done);
    sums += reinterpret_cast<Unsigned>((is_start ? -ticks : ticks) & (lane_numbers() < left));
  }
  uint32_t total = 0;
#pragma GCC unroll 16
  for (size_t lane = 0; lane < kLanes; ++lane) total += sums[lane];
  return total;
}

[[gnu::always_inline]] inline void store_wide(int64_t* out, Lanes lanes) {
  using Wide = int64_t __attribute__((vector_size(2 * sizeof(Lanes))));
  const Wide wide = __builtin_convertvector(lanes, Wide);
  std::memcpy(out, &wide, sizeof wide);
}

inline void copy_wide(List list, int64_t* out) {
  for (size_t done = 0; done < list.size(); done += kLanes)
    store_wide(out + done, load(list.data() + done));
}

inline void count_around(std::span<const int32_t> keys, std::span<const int32_t> times,
                         int32_t from, int32_t to, int64_t* out) {
  size_t before = 0;
  size_t within = 0;
  for (size_t done = 0; done < times.size(); done += kLanes) {
    const int32_t latest = times[(done + kLanes < times.size() ? done + kLanes : times.size()) - 1];
    const Lanes block = lesser(load(times.data() + done) & INT32_MAX, Lanes{} + latest);
    const Lanes counts = rank(keys, within, block + (to - 1), latest + to - 1) -
                         rank(keys, before, block + (from - 1), latest + from - 1);
    store_wide(out + done, greater(counts, Lanes{}));
  }
}

// A word of rows at a time, so that several vectors share the cost of reading each comparison.
inline void test_rows(const RowTest& given, size_t rows, uint64_t* passed) {
  constexpr size_t kVectors = 64 / kLanes;
  const RowTest test = given;
  Lanes bounds[RowTest::kZero + 1][kVectors];
  std::ranges::fill(bounds[RowTest::kZero], Lanes{});
  for (size_t word = 0; 64 * word < rows; ++word) {
    const size_t last_vector = (rows - 1) / kLanes;
    Lanes all_bits[kVectors]{};
    for (size_t column = 0; column < test.columns.size(); ++column) {
      for (size_t v = 0; v < kVectors; ++v) {
        const int32_t* pairs =
            test.columns[column] + 2 * kLanes * std::min(kVectors * word + v, last_vector);
        const Lanes early = load_in_turn(pairs);
        const Lanes late = load_in_turn(pairs + kLanes);
        // What lies past the last row may be any bits, which must not overflow.
        const auto clamped = [](Lanes lanes) {
          constexpr Unsigned kMost = Unsigned{} + (INT32_MAX - 1);
          const auto bits = reinterpret_cast<Unsigned>(lanes);
          return reinterpret_cast<Lanes>(bits < kMost ? bits : kMost);
        };
        bounds[2 * column][v] = clamped(shuffled<even_lanes>(early, late));
        bounds[2 * column + 1][v] = clamped(shuffled<odd_lanes>(early, late));
        all_bits[v] |= bounds[2 * column][v] | bounds[2 * column + 1][v];
      }
    }
    // A lane's sign bit says that its row has failed.
    Lanes failed[kVectors];
    for (size_t v = 0; v < kVectors; ++v) failed[v] = test.is_proof ? all_bits[v] << 31 : Lanes{};
    for (const auto& [left, right, limit] : test.comparisons) {
      for (size_t v = 0; v < kVectors; ++v)
        failed[v] = bounds[left][v] - bounds[right][v] < limit ? failed[v] : Lanes{} - 1;
    }
    for (size_t v = 0; v < kVectors; ++v) {
      const Lanes excused = test.is_proof ? Lanes{} : bounds[0][v] << 31;
      passed[word] |= uint64_t{lane_bits((failed[v] & ~excused) >= 0)} << (v * kLanes);
    }
  }
}

inline void find_groups(const uint64_t* row_bits, std::span<const uint32_t> offsets, bool or_longer,
                        uint64_t* found) {
  constexpr int32_t kMostRows = 24;  // that a 32-bit load at a whole byte surely holds
  const auto* starts = reinterpret_cast<const int32_t*>(offsets.data());
  const int32_t base = starts[0];
  const unsigned longer_counts = or_longer ? ~0U : 0;
  for (size_t group = 0, groups = offsets.size() - 1; group < groups; group += kLanes) {
    const Lanes given = lane_numbers() < static_cast<int32_t>(groups - group);
    const Lanes first = (given ? load(starts + group) : Lanes{} + base) - base;
    const Lanes size = (given ? load(starts + group + 1) : Lanes{} + base) - base - first;
    const Lanes bits = gather(row_bits, first >> 3) >> (first & 7);
    const Lanes own = ((Lanes{} + 1) << lesser(size, Lanes{} + kMostRows)) - 1;
    const unsigned holds =
        lane_bits((bits & own) != 0) | (lane_bits(size > kMostRows) & longer_counts);
    found[group / 64] |= uint64_t{holds} << (group % 64);
  }
}

[[gnu::always_inline]] inline Lanes random_steps(Unsigned bits, uint64_t stream, int32_t most) {
  bits += static_cast<uint32_t>(stream);
  bits = (bits ^ (bits >> 16)) * 0x21F0AAADU;
  bits ^= static_cast<uint32_t>(stream >> 32);
  bits = (bits ^ (bits >> 15)) * 0x735A2D97U;
  // The high half of each lane's product with the number of choices.
  using Pairs = uint64_t __attribute__((vector_size(sizeof(Lanes))));
  const auto pairs = reinterpret_cast<Pairs>(bits);
  const uint64_t choices = 2 * static_cast<uint32_t>(most) + 1;
  const Pairs chosen =
      ((pairs & UINT32_MAX) * choices >> 32) | ((pairs >> 32) * choices >> 32 << 32);
  return reinterpret_cast<Lanes>(chosen) - most;
}

inline bool move(List events, const uint32_t* identities, const Moves& given, int32_t* out) {
  const Moves moves = given;
  const Lanes is_start = (lane_numbers() & 1) == 0;
  const Lanes latest_start = Lanes{} + (moves.limit > moves.step ? moves.limit - moves.step : 0);
  Lanes before = Lanes{} - 1;
  Lanes disordered{};
  for (size_t done = 0; done < events.size(); done += kLanes) {
    const Lanes given_lanes = lane_numbers() < static_cast<int32_t>(events.size() - done);
    const auto bits = reinterpret_cast<Unsigned>(
        load_in_turn(reinterpret_cast<const int32_t*>(identities) + done));
    Lanes bounds = (load_in_turn(events.data() + done) & given_lanes) +
                   random_steps(bits, moves.stream, moves.most) * moves.step;
    const auto is_outside =
        reinterpret_cast<Unsigned>(bounds) > reinterpret_cast<Unsigned>(latest_start);
    const Lanes is_backward = (bounds <= shuffled<swapped_pairs>(bounds)) & ~is_start;
    if (lane_bits((is_outside | is_backward) & given_lanes) != 0) [[unlikely]] {
      bounds = is_start ? greater(lesser(bounds, latest_start), Lanes{})
                        : lesser(bounds, (bounds & 1) + moves.limit);
      const Lanes starts = shuffled<first_of_pairs>(bounds);
      bounds = shuffled<second_of_pairs>(bounds) <= starts ? (starts & ~1) | (lane_numbers() & 1)
                                                           : bounds;
    }
    disordered |= (bounds <= shuffled<one_pair_back>(before, bounds)) & given_lanes;
    before = bounds;
    store(out + done, bounds);
  }
  return lane_bits(disordered) == 0;
}

inline constexpr Operators kOperators = {.name = kName,
                                         .unite = unite,
                                         .intersect = intersect,
                                         .subtract = subtract,
                                         .widen = widen,
                                         .select_starting = select_starting,
                                         .add_ticks = add_ticks,
                                         .copy_wide = copy_wide,
                                         .count_around = count_around,
                                         .test_rows = test_rows,
                                         .find_groups = find_groups,
                                         .move = move};
