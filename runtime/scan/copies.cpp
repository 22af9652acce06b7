#include "runtime/scan/copies.h"

#include "runtime/store/indexes.h"

namespace qel::scan {

abi::Column Copies::bind(const Slice& slice, bool wide, const abi::Column& anchors) {
  if (segment_ != slice.segment) {
    segment_ = nullptr;
    column_.reset();
    listed_recording_.reset();
    const std::string_view label = slice.label(target_->label);
    stored_ = store::table_of(*slice.segment, slice.label(anchor_->label), label).copies;
    checked_ = slice.segment->find_checked(label);
    segment_ = slice.segment;
  }
  if (wide) return {.live_bounds = make(slice, anchors, wide_, abi::kInfinite)};
  return {.live_bounds = stored_ != nullptr ? stored_ : make(slice, anchors, narrow_, INT32_MAX)};
}

const store::Column& Copies::whole_column(const Slice& slice) {
  if (!column_) column_ = slice.segment->stretches(slice.label(target_->label));
  return *column_;
}

// For a segment that stores none, or none at this tick.
template <class Bound>
const Bound* Copies::make(const Slice& slice, const abi::Column& anchors,
                          std::vector<Bound>& copies, Bound none) {
  const store::Column& column = whole_column(slice);
  const auto* anchor_bounds = static_cast<const Bound*>(anchors.bounds);
  const int64_t factor = slice.refinement();
  copies.resize(2 * size_t{anchors.offsets[slice.count]} + 2);  // a scanner may load one more
  for (size_t i = 0; i < slice.count; ++i) {
    size_t live = column.offsets[slice.first + i];
    const size_t last = column.offsets[slice.first + i + 1];
    for (size_t row = anchors.offsets[i]; row < anchors.offsets[i + 1]; ++row) {
      while (live < last && refine(column[live].end, factor) <= anchor_bounds[2 * row]) ++live;
      copies[2 * row] = live < last ? static_cast<Bound>(refine(column[live].start, factor)) : none;
      copies[2 * row + 1] =
          live < last ? static_cast<Bound>(refine(column[live].end, factor)) : none;
    }
  }
  return copies.data();
}

template <class Bound>
void Copies::find_in(const Slice& slice, std::span<const Bound> list, Cell time) {
  const auto size = static_cast<uint32_t>(list.size() / 2);
  const size_t first =
      2 * size_t{index::count_up_to<2>(list.data() + 1, size, slice.as_stored(time))};
  const bool is_refined = slice.ticks_per_second != slice.segment->ticks_per_second();
  const int64_t factor = is_refined ? slice.refinement() : 1;
  for (size_t i = 0; i < found_.size(); ++i) {
    found_[i] = first + i < list.size() ? refine(list[first + i], factor) : abi::kInfinite;
  }
}

const int64_t* Copies::find(const Slice& slice, size_t recording, Cell time) {
  const size_t number = slice.first + recording;
  if (checked_ && !column_) {
    if (listed_recording_ != number) list_ = slice.segment->checked_list(*checked_, number);
    listed_recording_ = number;
    find_in(slice, list_, time);
    return found_.data();
  }
  const store::Column& column = whole_column(slice);
  const auto search = [&](const auto* bounds) {
    find_in(slice,
            std::span(bounds + 2 * size_t{column.offsets[number]},
                      bounds + 2 * size_t{column.offsets[number + 1]}),
            time);
  };
  column.wide ? search(static_cast<const int64_t*>(column.bounds))
              : search(static_cast<const int32_t*>(column.bounds));
  return found_.data();
}

}  // namespace qel::scan
