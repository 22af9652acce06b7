#include "runtime/store/indexes.h"

#include "runtime/store/contents.h"

namespace qel::store {
namespace {

index::IndexSource index_source(const Segment& segment, index::PartReader read) {
  return {index::Directory(std::move(read), segment.labels().size(), segment.size()),
          [&segment](size_t label) { return segment.stretches(segment.labels()[label]); }};
}

}  // namespace

index::IndexSource fcfc_of(const Segment& segment) {
  if (!segment.indexed()) return index_source(segment, nullptr);
  return index_source(segment, [&segment](size_t part) { return segment.index_part(part); });
}

bool stores_cascade(const Segment& segment) { return fcfc_of(segment).directory.has_cascade(); }

index::IndexSource cascade_of(const Segment& segment) {
  if (segment.jitterer() || stores_cascade(segment)) return fcfc_of(segment);
  return index_source(segment, [&parts = segment.contents().late_cascade()](size_t part) {
    return ByteSpan(parts[part]);
  });
}

index::Table table_of(const Segment& segment, std::string_view anchor, std::string_view target) {
  const std::optional<size_t> from = segment.find_label(anchor);
  const std::optional<size_t> to = segment.find_label(target);
  if (!from || !to) return {};
  return fcfc_of(segment).directory.table(*from, segment.statistics(anchor).stretches, *to);
}

}  // namespace qel::store
