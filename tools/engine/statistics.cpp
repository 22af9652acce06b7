#include "tools/engine/statistics.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <tuple>

#include "runtime/store/indexes.h"

namespace qel::engine {
namespace {

ir::LabelProfile profile_of(const store::Database& database, const std::string& label) {
  // The wildcard has no name, and keeps the default.
  if (label.empty() || database.size() == 0) return {};
  const store::LabelStatistics counted = database.statistics(label);
  return {static_cast<double>(counted.stretches) / static_cast<double>(database.size()),
          counted.points_at_end > 0};
}

bool is_complete(const store::ValueColumn& column, size_t rows, bool numeric) {
  const auto is_text = [](const Value& value) {
    return std::holds_alternative<std::string>(value);
  };
  if (numeric && std::ranges::any_of(column.values, is_text)) return false;
  if (column.code_bytes == 1) return std::memchr(column.codes, 0, rows) == nullptr;
  for (size_t row = 0; row < rows; ++row) {
    if (column.code(row) == 0) return false;
  }
  return true;
}

// A segment that lacks it is only slower, so the first speaks for all.
ir::FcfcTable table_of(const store::Database& database, const std::string& anchor,
                       const std::string& target) {
  if (database.size() == 0) return ir::FcfcTable::kNone;
  const index::Table table = store::table_of(database.segments().front(), anchor, target);
  if (table.copies != nullptr) return ir::FcfcTable::kCopies;
  return table.positions != nullptr ? ir::FcfcTable::kPositions : ir::FcfcTable::kNone;
}

}  // namespace

ir::Statistics statistics_of(const store::Database& database) {
  ir::Statistics statistics;
  statistics.indexed = std::ranges::all_of(database.segments(), &store::Segment::indexed);
  statistics.table = [&database](const std::string& anchor, const std::string& target) {
    return table_of(database, anchor, target);
  };
  statistics.label = [&database, known = std::map<std::string, ir::LabelProfile>()](
                         const std::string& label) mutable {
    const auto [entry, is_new] = known.try_emplace(label);
    if (is_new) entry->second = profile_of(database, label);
    return entry->second;
  };
  statistics.can_judge = [&database,
                          known = std::map<std::tuple<std::string, std::string, bool>, bool>()](
                             const std::string& label, const ir::Condition& condition) mutable {
    const bool numeric = !condition.text;
    const auto [entry, is_new] = known.try_emplace({label, condition.attribute, numeric});
    const auto complete = [&](const store::Segment& segment) {
      return is_complete(segment.attribute(label, condition.attribute),
                         segment.statistics(label).events, numeric);
    };
    if (is_new) entry->second = std::ranges::all_of(database.segments(), complete);
    return entry->second;
  };
  return statistics;
}

}  // namespace qel::engine
