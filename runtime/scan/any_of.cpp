#include "runtime/scan/any_of.h"

#include <algorithm>

#include "runtime/scan/list_operators.h"
#include "runtime/vectors/operators.h"
#include "runtime/vocabulary/words.h"

namespace qel::scan {

AnyOf::AnyOf(std::string_view labels) {
  for (const std::string_view label : qel::split(labels, abi::kLabelSeparator))
    labels_.push_back(label);
}

template <class Bound>
store::Column AnyOf::merge(const Slice& slice, std::vector<Bound>& bounds) {
  size_t (*unite_two)(lists::Bounds<Bound>, lists::Bounds<Bound>, Bound*) = nullptr;
  if constexpr (sizeof(Bound) == sizeof(int32_t)) {
    unite_two = vectors::chosen_form().unite;
  } else {
    unite_two = lists::unite<Bound>;
  }
  size_t total = 0;
  size_t longest = 0;
  for (size_t r = slice.first; r < slice.first + slice.count; ++r) {
    size_t own = 0;
    for (const store::Column& column : columns_)
      own += 2 * size_t{column.offsets[r + 1] - column.offsets[r]};
    total += own;
    longest = std::max(longest, own);
  }
  // The results, and then two lists that take turns to hold what is merged so far.
  const size_t room = vectors::room_to_merge(longest);
  if (bounds.size() < total + 3 * room) bounds.resize(total + total / 4 + 3 * room);
  offsets_.assign(slice.count + vectors::kSpareBounds, 0);
  for (size_t i = 0; i < slice.count; ++i) {
    const auto list_of = [r = slice.first + i](const store::Column& column) {
      const auto* all = static_cast<const Bound*>(column.bounds);
      return lists::Bounds<Bound>(all + 2 * size_t{column.offsets[r]},
                                  all + 2 * size_t{column.offsets[r + 1]});
    };
    lists::Bounds<Bound> merged = list_of(columns_.front());
    for (size_t next = 1; next < columns_.size(); ++next) {
      Bound* out = bounds.data() + (next + 1 == columns_.size() ? 2 * size_t{offsets_[i]}
                                                                : total + (1 + next % 2) * room);
      merged = {out, unite_two(merged, list_of(columns_[next]), out)};
    }
    offsets_[i + 1] = offsets_[i] + static_cast<uint32_t>(merged.size() / 2);
  }
  return {offsets_.data(), bounds.data(), nullptr, columns_.front().wide};
}

store::Column AnyOf::unite(const Slice& slice) {
  const store::Segment& segment = *slice.segment;
  if (segment_ != &segment) {
    segment_ = nullptr;
    std::vector<std::string_view> served(labels_.size());
    std::ranges::transform(labels_, served.begin(),
                           [&](std::string_view label) { return segment.resolve(label); });
    columns_.clear();
    if (const std::optional<store::Column> stored = segment.stored_union(served)) {
      columns_.push_back(*stored);
    } else {
      for (const std::string_view label : served) columns_.push_back(segment.stretches(label));
    }
    const auto size_of = [&](const store::Column& column) {
      return column.offsets[segment.size()];
    };
    std::ranges::sort(columns_, {}, size_of);
    while (columns_.size() > 1 && size_of(columns_.front()) == 0) columns_.erase(columns_.begin());
    segment_ = &segment;
  }
  const store::Column& first = columns_.front();
  if (columns_.size() == 1) return {first.offsets + slice.first, first.bounds, nullptr, first.wide};
  return first.wide ? merge(slice, wide_) : merge(slice, narrow_);
}

}  // namespace qel::scan
