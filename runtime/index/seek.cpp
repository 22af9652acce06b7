#include "runtime/index/seek.h"

#include <algorithm>

namespace qel::index {
namespace {

template <class Key>
void visit_levels(const CascadeView& view, size_t recording, Cell t,
                  std::span<uint32_t> positions) {
  Descent<Key> descent(recording, t);
  for (const auto [label, follows] : view.visits) {
    const auto& [stretches, level] = view.lists[label];
    if (follows) {
      positions[label] = descent.step(level, stretches);
    } else if (level.keys != nullptr) {
      positions[label] = descent.enter(level, stretches);
    } else {
      positions[label] = search(stretches, recording, t);
    }
  }
}

}  // namespace

FcfcView::FcfcView(const IndexSource& source, std::span<const size_t> anchors,
                   std::span<const size_t> targets)
    : lists(source.directory.labels()), tables(lists.size()) {
  const Directory& directory = source.directory;
  for (const size_t target : targets) lists[target].stretches = source.stretches(target);
  for (const size_t anchor : anchors) {
    lists[anchor].stretches = source.stretches(anchor);
    tables[anchor].resize(lists.size());
    for (const size_t target : targets) {
      tables[anchor][target] =
          directory.table(anchor, lists[anchor].stretches.offsets[directory.recordings()], target);
      if (table(anchor, target) != nullptr) continue;
      directory.attach_links(anchor, lists[anchor]);
      directory.attach_row(target, lists[target]);
    }
  }
}

CascadeView::CascadeView(const IndexSource& source, std::span<const size_t> labels)
    : lists(source.directory.labels()) {
  const Directory& directory = source.directory;
  for (const size_t label : labels) {
    lists[label].stretches = source.stretches(label);
    lists[label].level = directory.level(label, lists[label].stretches.wide);
    visits.push_back({label, false});
  }
  std::ranges::sort(visits, {}, [&](const Visit& visit) { return directory.depth(visit.label); });
  for (size_t i = 1; i < visits.size(); ++i) {
    const size_t label = visits[i].label;
    visits[i].follows = lists[label].level.keys != nullptr &&
                        directory.depth(label) == directory.depth(visits[i - 1].label) + 1;
  }
}

void locate_all(const CascadeView& view, size_t recording, Cell t, std::span<uint32_t> positions) {
  if (view.visits.empty()) return;
  if (view.lists[view.visits.front().label].stretches.wide) {
    visit_levels<int64_t>(view, recording, t, positions);
  } else {
    visit_levels<int32_t>(view, recording, t, positions);
  }
}

}  // namespace qel::index
