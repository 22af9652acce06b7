#include "runtime/store/unions.h"

#include <algorithm>

#include "runtime/vocabulary/labels.h"

namespace qel::store {

std::vector<std::vector<size_t>> choose_unions(std::span<const std::string> labels) {
  std::vector<std::vector<size_t>> unions;
  for (const bool only_nrem : {false, true}) {
    std::vector<size_t> members;
    for (size_t label = 0; label < labels.size(); ++label) {
      const bool may_be_rem = labels[label] == "REM" || labels[label] == "SLEEP";
      if (is_sleep_stage(labels[label]) && !(only_nrem && may_be_rem)) members.push_back(label);
    }
    if (members.size() > 1 && std::ranges::count(unions, members) == 0) unions.push_back(members);
  }
  return unions;
}

IntervalList union_of(const Segment::Contents& segment, std::span<const size_t> labels) {
  std::vector<const StoredIntervals*> columns(labels.size());
  std::ranges::transform(labels, columns.begin(),
                         [&](size_t label) { return &segment.stored_stretches(label); });
  IntervalList all;
  std::vector<CellRange> own;
  std::vector<CellRange> merged;
  std::vector<CellRange> next;
  for (uint32_t r = 0; r < segment.layout().recordings; ++r) {
    merged.clear();
    for (const StoredIntervals* column : columns) {
      const auto [first, last] = column->rows(r);
      own.resize(last - first);
      for (uint32_t row = first; row < last; ++row) own[row - first] = (*column)[row];
      next.resize(merged.size() + own.size());
      std::ranges::merge(merged, own, next.begin(), {}, &CellRange::start, &CellRange::start);
      merged.swap(next);
    }
    if (!merged.empty()) std::ranges::copy(merged, all.extend(r, merged.size()));
  }
  return all.merged();
}

}  // namespace qel::store
