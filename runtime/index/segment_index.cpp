#include "runtime/index/segment_index.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "runtime/index/directory.h"

namespace qel::index {
namespace {

constexpr size_t kBudgetPerStretch = 24;
// What the cascade must leave of that to FCFC's rows: eight of them.
constexpr size_t kRowReservePerStretch = 2;
// Tables save little for a common anchor, so they get no more than this.
constexpr size_t kTableBytesPerStretch = 2;
// Copies in tables save a load from memory, which only a target with long lists costs.
constexpr size_t kCopyBytesPerStretch = 3;
// A label is searched, not indexed, if it has under one stretch in this many recordings.
constexpr size_t kSparseRecordings = 4;
// A row costs the same for any label, and saves nothing on lists shorter than this.
constexpr size_t kRowListLength = 4;
// A part costs the store a checksum and padding, so shorter arrays share the first.
constexpr size_t kOwnPartBytes = 1024;

size_t aligned(size_t bytes) { return (bytes + 7) & ~size_t{7}; }

class IndexBuilder {
 public:
  IndexBuilder(std::span<const store::Column> columns, size_t recordings)
      : columns_(columns),
        recordings_(recordings),
        stretches_(count_stretches(columns, recordings)),
        common_(by_falling_size(columns, recordings)),
        entries_(columns.size()) {
    std::erase_if(common_, [&](size_t label) {
      return size_of(label) == 0 || size_of(label) * kSparseRecordings < recordings;
    });
    parts_.emplace_back(sizeof(DirectoryHeader) + entries_.size() * sizeof(DirectoryEntry));
    spent_ = parts_.front().size();
    for (size_t label = 0; label < columns.size(); ++label) {
      spent_ += aligned(size_of(label) * sizeof(uint32_t));
    }
  }

  bool has_long_list() const {
    return !common_.empty() && size_of(common_.front()) >= kCascadeList * recordings_;
  }

  // The longest lists go on top, where their keys are not copied upward.
  void add_cascade() {
    std::vector<store::Column> chosen;
    size_t most_bytes = kRowReservePerStretch * stretches_;
    for (const size_t label : common_) {
      most_bytes += aligned(Level::bytes(2 * size_of(label), recordings_, columns_[label].wide));
      if (most_bytes > left()) break;
      chosen.push_back(columns_[label]);
    }
    std::vector<BuiltLevel> levels = build_cascade(chosen, recordings_, Side::kEnds);
    for (uint32_t depth = 0; depth < levels.size(); ++depth) {
      DirectoryEntry& entry = entries_[common_[depth]];
      spent_ += aligned(levels[depth].bytes.size());
      entry.depth = depth;
      entry.nodes = levels[depth].nodes;
      entry.level = keep(std::move(levels[depth].bytes));
    }
  }

  void add_fcfc(unsigned threads) {
    const size_t affordable = left() / (rank_words(stretches_) * sizeof(RankWord));
    const auto worthy = static_cast<size_t>(std::ranges::count_if(
        common_, [&](size_t label) { return size_of(label) >= kRowListLength * recordings_; }));
    const std::span<const size_t> targets(common_.data(), std::min(worthy, affordable));
    if (targets.empty()) return;
    std::vector<BuiltFcfcList> lists = build_fcfc(columns_, recordings_, targets, threads);
    spent_ += targets.size() * rank_words(stretches_) * sizeof(RankWord);
    add_tables(lists_of(lists, columns_, recordings_), threads);
    for (size_t label = 0; label < lists.size(); ++label) {
      entries_[label].links = keep(std::move(lists[label].links));
      entries_[label].row = keep(std::move(lists[label].row));
    }
  }

  std::vector<std::vector<std::byte>> finish() {
    const DirectoryHeader header{.places = static_cast<uint32_t>(stretches_)};
    std::memcpy(parts_.front().data(), &header, sizeof header);
    std::ranges::copy(std::as_bytes(std::span(entries_)), parts_.front().data() + sizeof header);
    return std::move(parts_);
  }

 private:
  size_t size_of(size_t label) const { return columns_[label].offsets[recordings_]; }
  size_t left() const { return std::max(kBudgetPerStretch * stretches_, spent_) - spent_; }

  // From the rarest label up.
  void add_tables(std::span<const FcfcList> lists, unsigned threads) {
    size_t allowed = std::min(left(), kTableBytesPerStretch * stretches_);
    size_t allowed_copies = std::min(left() - allowed, kCopyBytesPerStretch * stretches_);
    for (size_t rank = common_.size(); rank-- > 0;) {
      const size_t anchor = common_[rank];
      const size_t bytes =
          lists.size() * (aligned(size_of(anchor) * sizeof(TablePosition)) + sizeof(ArrayPlace));
      if (bytes > allowed) return;
      allowed -= bytes;
      std::vector<std::vector<std::byte>> tables =
          build_tables(lists, anchor, recordings_, threads);
      add_copies(tables, anchor, allowed_copies);
      std::vector<ArrayPlace> places;
      places.reserve(tables.size());
      for (std::vector<std::byte>& table : tables) places.push_back(keep(std::move(table)));
      const std::span<const std::byte> listed = std::as_bytes(std::span(places));
      entries_[anchor].tables = keep({listed.begin(), listed.end()});
    }
  }

  // Only a table that is a part of its own shows by its size whether it has them.
  void add_copies(std::span<std::vector<std::byte>> tables, size_t anchor, size_t& allowed) const {
    const size_t bytes = size_of(anchor) * sizeof(LiveStretch);
    if (columns_[anchor].wide || bytes < kOwnPartBytes) return;
    for (const size_t target : common_) {
      if (bytes > allowed || size_of(target) < kCopiedListLength * recordings_) return;
      if (tables[target].empty()) continue;
      allowed -= bytes;
      append_copies(tables[target], columns_[anchor], columns_[target], recordings_);
    }
  }

  ArrayPlace keep(std::vector<std::byte> array) {
    if (array.empty()) return {};
    if (array.size() >= kOwnPartBytes) {
      parts_.push_back(std::move(array));
      return {static_cast<uint32_t>(parts_.size() - 1), 0};
    }
    std::vector<std::byte>& shared = parts_.front();
    const size_t offset = shared.size();
    shared.resize(offset + aligned(array.size()));
    std::ranges::copy(array, shared.data() + offset);
    return {0, static_cast<uint32_t>(offset)};
  }

  std::span<const store::Column> columns_;
  size_t recordings_;
  size_t stretches_;
  std::vector<size_t> common_;  // the labels worth indexing, the commonest first
  std::vector<DirectoryEntry> entries_;
  std::vector<std::vector<std::byte>> parts_;
  size_t spent_ = 0;
};

}  // namespace

Parts build_segment_index(std::span<const store::Column> stretches, size_t recordings,
                          unsigned threads) {
  IndexBuilder builder(stretches, recordings);
  if (builder.has_long_list()) builder.add_cascade();
  builder.add_fcfc(threads);
  return builder.finish();
}

Parts build_cascade_index(std::span<const store::Column> stretches, size_t recordings) {
  IndexBuilder builder(stretches, recordings);
  builder.add_cascade();
  return builder.finish();
}

}  // namespace qel::index
