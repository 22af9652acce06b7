#include "runtime/index/segment_index.h"

#include <gtest/gtest.h>

#include <array>
#include <numeric>

#include "runtime/base/error.h"
#include "runtime/index/seek.h"
#include "test/unit/index/random_ranges.h"

namespace qel::index {
namespace {

struct Shape {
  size_t recordings;
  size_t labels;
  size_t longest;  // list
};

// Random columns and their index, without a store.
template <class Bound>
struct IndexedColumns {
  IndexedColumns(Shape wanted, unsigned seed) : shape(wanted), labels(wanted.labels) {
    std::mt19937 random(seed);
    std::iota(labels.begin(), labels.end(), size_t{0});
    offsets.assign(shape.labels, {0});
    bounds.resize(shape.labels);
    for (const size_t label : labels) {
      const unsigned rarity = label % 3 == 2 ? 100 : 2;
      for (size_t r = 0; r < shape.recordings; ++r) {
        const size_t count = r == 0 || random() % rarity == 0 ? 1 + random() % shape.longest : 0;
        append_random_ranges<Bound>(random, count, 0, kUnit, bounds[label]);
        offsets[label].push_back(bounds[label].size() / 2);
      }
      columns.push_back({offsets[label].data(), bounds[label].data(), nullptr, sizeof(Bound) == 8});
    }
    parts = build_segment_index(columns, shape.recordings, 2);
    cascade_parts = build_cascade_index(columns, shape.recordings);
  }

  IndexSource source() const { return source_of(parts); }
  IndexSource cascade_source() const { return source_of(cascade_parts); }

  IndexSource source_of(const Parts& own) const {
    const auto read = [&own](size_t part) {
      return part < own.size() ? std::span(own[part]) : std::span<const std::byte>();
    };
    return {Directory(read, shape.labels, shape.recordings),
            [this](size_t label) { return columns[label]; }};
  }

  uint32_t ended_by(size_t recording, size_t label, Cell t) const {
    uint32_t count = 0;
    for (size_t i = offsets[label][recording]; i < offsets[label][recording + 1]; ++i) {
      count += columns[label][i].end <= t ? 1 : 0;
    }
    return count;
  }

  // Calls check(position, recording, label, t) with what each kind of seek gives.
  template <class Check>
  void seek_everywhere(std::span<const size_t> chosen, Check check) const {
    const FcfcView fcfc(source(), chosen, chosen);
    const CascadeView cascade(cascade_source(), chosen);
    std::mt19937 random(1);
    std::vector<uint32_t> positions(shape.labels);
    for (int probe = 0; probe < 60; ++probe) {
      const size_t r = random() % shape.recordings;
      const size_t anchor = chosen[random() % chosen.size()];
      const Cell t = (static_cast<Cell>(random() % (3 * shape.longest + 2)) - 1) * kUnit;
      locate_all(cascade, r, t, positions);
      for (const size_t label : chosen) {
        check(positions[label], r, label, t);
        check(locate(cascade, r, label, t), r, label, t);
        if (list_size(columns[anchor], r) == 0) continue;
        const uint32_t i = random() % list_size(columns[anchor], r);
        check(next_live(fcfc, r, anchor, i, label), r, label,
              columns[anchor][offsets[anchor][r] + i].start);
      }
    }
  }

  static constexpr Bound kUnit = sizeof(Bound) == 8 ? Bound{1} << (4 * sizeof(Bound)) : 3;
  Shape shape;
  std::vector<size_t> labels;
  std::vector<std::vector<uint32_t>> offsets;
  std::vector<std::vector<Bound>> bounds;
  std::vector<store::Column> columns;
  Parts parts;
  Parts cascade_parts;
};

template <class Bound>
void check_shape(Shape shape) {
  const IndexedColumns<Bound> data(shape, 7);
  const auto exact = [&](uint32_t position, size_t r, size_t label, Cell t) {
    ASSERT_EQ(position, data.ended_by(r, label, t));
  };
  data.seek_everywhere(data.labels, exact);
  std::vector<size_t> some = data.labels;
  std::erase_if(some, [](size_t label) { return label % 4 == 1; });
  data.seek_everywhere(some, exact);

  size_t bytes = 0;
  for (const std::vector<std::byte>& part : data.parts) bytes += part.size();
  EXPECT_LE(bytes, 24 * count_stretches(data.columns, shape.recordings));
}

TEST(SegmentIndex, AgreesWithBruteForceWithinBudget) {
  for (const Shape shape : {Shape{1, 2, 9}, Shape{8, 5, 6}, Shape{60, 23, 40}, Shape{40, 400, 3},
                            Shape{2, 300, 60}, Shape{2, 3, 20'000}, Shape{4096, 6, 1}}) {
    SCOPED_TRACE(testing::Message() << shape.recordings << " recordings, " << shape.labels);
    check_shape<int32_t>(shape);
    check_shape<int64_t>(shape);
  }
}

TEST(SegmentIndex, CoversEveryCommonLabelOfAnOrdinarySegment) {
  const IndexedColumns<int32_t> data({60, 23, 40}, 7);
  const FcfcView fcfc(data.source(), data.labels, data.labels);
  const CascadeView cascade(data.cascade_source(), data.labels);
  for (const size_t label : data.labels) {
    EXPECT_TRUE(fcfc.lists[label].links != nullptr || fcfc.table(label, 0) != nullptr);
    if (data.offsets[label].back() < 60) continue;
    EXPECT_NE(fcfc.lists[label].row, nullptr);
    EXPECT_NE(cascade.lists[label].level.keys, nullptr);
  }
}

TEST(SegmentIndex, StoresACascadeOnlyForLongLists) {
  EXPECT_FALSE(IndexedColumns<int32_t>({60, 23, 400}, 7).source().directory.has_cascade());
  EXPECT_TRUE(IndexedColumns<int32_t>({2, 3, 20'000}, 7).source().directory.has_cascade());
}

TEST(SegmentIndex, IsTheSameOnAnyNumberOfThreads) {
  const IndexedColumns<int32_t> data({600, 9, 80}, 7);
  EXPECT_TRUE(data.parts == build_segment_index(data.columns, data.shape.recordings, 1));
}

TEST(SegmentIndex, GivesARareAnchorTablesWhereTheyFit) {
  const std::array<uint32_t, 2> one = {0, 1};
  const std::array<uint32_t, 2> many = {0, 70'000};
  std::vector<int32_t> dense(2 * many[1]);
  std::iota(dense.begin(), dense.end(), 0);
  const std::array<std::array<int32_t, 2>, 2> rare = {{{100, 101}, {139'000, 139'001}}};
  const std::array<store::Column, 3> columns = {
      {{one.data(), rare[0].data()}, {one.data(), rare[1].data()}, {many.data(), dense.data()}}};
  const auto parts = build_segment_index(columns, 1);
  const IndexSource source{Directory([&](size_t i) { return std::span(parts.at(i)); }, 3, 1),
                           [&](size_t label) { return columns.at(label); }};
  const std::array<size_t, 3> labels = {0, 1, 2};
  const FcfcView view(source, labels, labels);
  EXPECT_NE(view.table(0, 2), nullptr);
  EXPECT_EQ(view.table(1, 2), nullptr);
  EXPECT_EQ(view.table(2, 0), nullptr);
  EXPECT_EQ(next_live(view, 0, 0, 0, 2), 50U);
  EXPECT_EQ(next_live(view, 0, 1, 0, 2), 69'500U);
}

TEST(SegmentIndex, StaysInBoundsOnAnyBytes) {
  size_t survived = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    IndexedColumns<int32_t> data({20, 4, 60}, seed);
    std::mt19937 random(seed);
    for (std::vector<std::byte>& part : seed % 2 == 0 ? data.parts : data.cascade_parts) {
      for (size_t hit = 0; hit <= part.size() / 100; ++hit) {
        part[random() % part.size()] = static_cast<std::byte>(random());
      }
    }
    try {
      data.seek_everywhere(data.labels, [&](uint32_t position, size_t r, size_t label, Cell) {
        ASSERT_LE(position, list_size(data.columns[label], r));
      });
      ++survived;
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find("damaged"), std::string::npos);
    }
  }
  EXPECT_GT(survived, 10U);
}

}  // namespace
}  // namespace qel::index
