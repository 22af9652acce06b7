#include "runtime/index/fcfc.h"

#include <bit>
#include <limits>
#include <numeric>
#include <string>
#include <type_traits>

#include "runtime/base/error.h"
#include "runtime/base/parallel.h"

namespace qel::index {
namespace {

// Finds the places of one recording's boundaries in its global list. A radix sort does it, as
// merging two dozen short lists costs several times as much in mispredicted branches.
template <class Bound>
class BoundaryPlaces {
 public:
  void sort(std::span<const store::Column> columns, size_t recording) {
    radix_sort(gather(columns, recording));
    places_.resize(std::max(places_.size(), 2 * stretches_));
    uint32_t ends = 0;
    for (size_t i = 0; i < 2 * stretches_; ++i) {
      const uint32_t number = sorted_[i].number;
      places_[number] = ends;
      ends += number < stretches_ ? 1 : 0;
    }
  }

  // Stretches are numbered through the columns in order.
  std::span<const uint32_t> ends() const { return {places_.data(), stretches_}; }
  std::span<const uint32_t> starts() const { return {places_.data() + stretches_, stretches_}; }

 private:
  using Key = std::make_unsigned_t<Bound>;
  struct Boundary {
    Key key;
    uint32_t number;
  };

  static const Bound* bounds_of(const store::Column& column, size_t recording) {
    return static_cast<const Bound*>(column.bounds) + 2 * size_t{column.offsets[recording]};
  }

  // Ends come first, so that the stable sort leaves an end before a start at the same cell.
  // Gives the number of bits in the keys.
  unsigned gather(std::span<const store::Column> columns, size_t recording) {
    stretches_ = 0;
    Bound least = std::numeric_limits<Bound>::max();
    for (const store::Column& column : columns) {
      stretches_ += list_size(column, recording);
      if (list_size(column, recording) > 0) least = std::min(least, *bounds_of(column, recording));
    }
    sorted_.resize(std::max(sorted_.size(), 2 * stretches_));
    spare_.resize(sorted_.size());
    const auto key_of = [least](Bound bound) { return Key(bound) - Key(least); };
    const auto count = static_cast<uint32_t>(stretches_);
    Boundary* out = sorted_.data();
    Key used = 0;
    uint32_t number = 0;
    for (const store::Column& column : columns) {
      const Bound* last = bounds_of(column, recording + 1);
      for (const Bound* pair = bounds_of(column, recording); pair != last; pair += 2, ++number) {
        out[number] = {key_of(pair[1]), number};
        out[count + number] = {key_of(pair[0]), count + number};
        used |= key_of(pair[1]);
      }
    }
    return std::bit_width(used);
  }

  void radix_sort(unsigned key_bits) {
    if (key_bits == 0) return;
    const unsigned widest = std::clamp<unsigned>(std::bit_width(2 * stretches_), 4, 11);
    const unsigned passes = (key_bits + widest - 1) / widest;
    const unsigned digit_bits = (key_bits + passes - 1) / passes;
    const Key mask = (Key{1} << digit_bits) - 1;
    for (unsigned shift = 0; shift < key_bits; shift += digit_bits) {
      const std::span<const Boundary> from(sorted_.data(), 2 * stretches_);
      counts_.assign(mask + 1, 0);
      uint32_t* counts = counts_.data();
      Boundary* to = spare_.data();
      for (const Boundary& boundary : from) ++counts[(boundary.key >> shift) & mask];
      std::exclusive_scan(counts_.begin(), counts_.end(), counts_.begin(), uint32_t{0});
      for (const Boundary boundary : from) to[counts[(boundary.key >> shift) & mask]++] = boundary;
      sorted_.swap(spare_);
    }
  }

  size_t stretches_ = 0;
  std::vector<Boundary> sorted_;
  std::vector<Boundary> spare_;
  std::vector<uint32_t> counts_;
  std::vector<uint32_t> places_;
};

RankWord* row_of(BuiltFcfcList& list) { return reinterpret_cast<RankWord*>(list.row.data()); }

// Recordings whose first place in the global list is `base`.
struct Share {
  size_t first = 0;
  size_t last = 0;
  uint32_t base = 0;
};

// All but the last have so many places that only neighbours meet in a word of a row.
std::vector<Share> shares_of(std::span<const store::Column> columns, size_t recordings) {
  constexpr uint32_t kLeastPlaces = 16'384;
  std::vector<Share> shares(1);
  for (size_t r = 1; r <= recordings; ++r) {
    shares.back().last = r;
    uint32_t base = 0;
    for (const store::Column& column : columns) base += column.offsets[r];
    if (base - shares.back().base >= kLeastPlaces) shares.push_back({r, r, base});
  }
  return shares;
}

template <class Bound>
void link_and_mark(std::span<const store::Column> columns, Share share,
                   std::span<BuiltFcfcList> lists) {
  BoundaryPlaces<Bound> places;
  uint32_t base = share.base;
  for (size_t r = share.first; r < share.last; ++r) {
    places.sort(columns, r);
    const uint32_t* starts = places.starts().data();
    const uint32_t* ends = places.ends().data();
    for (size_t label = 0; label < columns.size(); ++label) {
      const uint32_t size = list_size(columns[label], r);
      auto* links =
          reinterpret_cast<uint32_t*>(lists[label].links.data()) + columns[label].offsets[r];
      RankWord* row = row_of(lists[label]);
      const bool has_row = !lists[label].row.empty();
      for (uint32_t i = 0; i < size; ++i) {
        links[i] = base + starts[i];
        if (has_row) set_bit(row, base + ends[i]);
      }
      starts += size;
      ends += size;
    }
    base += places.ends().size();
  }
}

}  // namespace

std::vector<BuiltFcfcList> build_fcfc(std::span<const store::Column> columns, size_t recordings,
                                      std::span<const size_t> targets, unsigned threads) {
  const size_t words = rank_words(count_stretches(columns, recordings));
  std::vector<BuiltFcfcList> lists(columns.size());
  for (size_t label = 0; label < columns.size(); ++label) {
    lists[label].links.resize(columns[label].offsets[recordings] * sizeof(uint32_t));
  }
  for (const size_t label : targets) lists[label].row.resize(words * sizeof(RankWord));
  const auto link =
      !columns.empty() && columns.front().wide ? link_and_mark<int64_t> : link_and_mark<int32_t>;
  const std::vector<Share> shares = shares_of(columns, recordings);
  for (const size_t odd : {0, 1}) {
    parallel_for((shares.size() + 1 - odd) / 2, threads,
                 [&](size_t i) { link(columns, shares[2 * i + odd], lists); });
  }
  for (const size_t label : targets) count_ones({row_of(lists[label]), words});
  return lists;
}

std::vector<FcfcList> lists_of(std::span<const BuiltFcfcList> built,
                               std::span<const store::Column> columns, size_t recordings) {
  const auto places = static_cast<uint32_t>(count_stretches(columns, recordings));
  std::vector<FcfcList> lists(columns.size());
  for (size_t i = 0; i < columns.size(); ++i) {
    const auto& [links, row] = built[i];
    lists[i] = {columns[i], reinterpret_cast<const uint32_t*>(links.data()),
                row.empty() ? nullptr : reinterpret_cast<const RankWord*>(row.data()), places};
  }
  return lists;
}

std::vector<std::vector<std::byte>> build_tables(std::span<const FcfcList> lists, size_t anchor,
                                                 size_t recordings, unsigned threads) {
  const FcfcList from = lists[anchor];
  const uint32_t* offsets = from.stretches.offsets;
  std::vector<uint32_t> recording_of;
  for (uint32_t r = 0; r < recordings; ++r) recording_of.resize(offsets[r + 1], r);

  std::vector<std::vector<std::byte>> tables(lists.size());
  parallel_for(lists.size(), threads, [&](size_t number) {
    const FcfcList target = lists[number];
    std::vector<std::byte>& bytes = tables[number];
    bytes.resize(recording_of.size() * sizeof(TablePosition));
    auto* table = reinterpret_cast<TablePosition*>(bytes.data());
    uint32_t largest = 0;
    for (uint32_t i = 0; i < recording_of.size(); ++i) {
      const uint32_t live = next_live(from, target, recording_of[i], i - offsets[recording_of[i]]);
      table[i] = static_cast<TablePosition>(live);
      largest = std::max(largest, live);
    }
    if (largest > std::numeric_limits<TablePosition>::max()) bytes.clear();
  });
  return tables;
}

void append_copies(std::vector<std::byte>& table, const store::Column& anchor,
                   const store::Column& target, size_t recordings) {
  const size_t anchors = anchor.offsets[recordings];
  table.resize(copies_offset(anchors) + anchors * sizeof(LiveStretch));
  const auto* positions = reinterpret_cast<const TablePosition*>(table.data());
  auto* copies = reinterpret_cast<LiveStretch*>(table.data() + copies_offset(anchors));
  const auto* stretches = static_cast<const LiveStretch*>(target.bounds);
  for (size_t recording = 0; recording < recordings; ++recording) {
    for (size_t i = anchor.offsets[recording]; i < anchor.offsets[recording + 1]; ++i) {
      const size_t live = size_t{target.offsets[recording]} + positions[i];
      copies[i] = live < target.offsets[recording + 1] ? stretches[live]
                                                       : LiveStretch{INT32_MAX, INT32_MAX};
    }
  }
}

size_t count_stretches(std::span<const store::Column> columns, size_t recordings) {
  size_t total = 0;
  for (const store::Column& column : columns) total += column.offsets[recordings];
  if (total > kMostStretches) {
    throw InputError("cannot index " + std::to_string(total) +
                     " intervals together; the limit is " + std::to_string(kMostStretches));
  }
  return total;
}

std::vector<size_t> by_falling_size(std::span<const store::Column> columns, size_t recordings) {
  std::vector<size_t> labels(columns.size());
  std::iota(labels.begin(), labels.end(), size_t{0});
  std::sort(labels.begin(), labels.end(), [&](size_t a, size_t b) {
    return std::pair(columns[b].offsets[recordings], a) <
           std::pair(columns[a].offsets[recordings], b);
  });
  return labels;
}

}  // namespace qel::index
