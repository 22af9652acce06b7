#include "runtime/scan/routine_choice.h"

#include <set>

#include "runtime/store/indexes.h"

namespace qel::scan {
namespace {

// How many stretches the routine starts from; nothing if the segment lacks copies that it reads.
std::optional<uint64_t> count_anchors(const abi::Routine& routine, const store::Segment& segment) {
  std::set<std::string_view> anchors;
  for (const abi::Input& input : routine.inputs) {
    if (input.source != abi::Source::kCopies) continue;
    const std::string_view anchor =
        segment.resolve(routine.inputs[static_cast<size_t>(input.anchor)].label);
    if (segment.statistics(anchor).stretches == 0) continue;
    if (store::table_of(segment, anchor, segment.resolve(input.label)).copies == nullptr)
      return std::nullopt;
    anchors.insert(anchor);
  }
  uint64_t count = 0;
  for (const std::string_view anchor : anchors) count += segment.statistics(anchor).stretches;
  return count;
}

bool presence_decides(const abi::Routine& routine, const store::Database& database) {
  return std::ranges::none_of(database.segments(), [&](const store::Segment& segment) {
    return segment.statistics(segment.resolve(routine.inputs[0].label)).points_at_end > 0;
  });
}

const abi::Routine* choose_routine(const Binding& binding, const store::Database& database) {
  const abi::Routine* chosen = binding.routine(abi::Purpose::kCohort);
  uint64_t fewest = UINT64_MAX;
  for (const abi::Routine& routine : binding.module().routines) {
    if (routine.purpose == abi::Purpose::kPresence && binding.observation() == 0 &&
        presence_decides(routine, database))
      return &routine;
    if (routine.purpose != abi::Purpose::kAnchored || database.size() == 0) continue;
    // A segment that lacks the copies is only slower, so the first speaks for all.
    const std::optional<uint64_t> anchors = count_anchors(routine, database.segments().front());
    if (!anchors || *anchors >= fewest) continue;
    fewest = *anchors;
    chosen = &routine;
  }
  return chosen;
}

}  // namespace

const abi::Routine& RoutineChoice::cohort_routine(const Binding& binding,
                                                  const store::Database& database) {
  const std::lock_guard lock(mutex_);
  const abi::Routine*& chosen = binding.observation() == 0 ? at_start_ : later_;
  if (chosen == nullptr) chosen = choose_routine(binding, database);
  return *chosen;
}

}  // namespace qel::scan
