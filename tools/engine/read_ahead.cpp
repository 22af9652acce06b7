#include "tools/engine/read_ahead.h"

#include <exception>
#include <set>
#include <stop_token>
#include <string>
#include <utility>

#include "ir/passes/plan_merges.h"
#include "runtime/base/parallel.h"
#include "runtime/store/indexes.h"

namespace qel::engine {
namespace {

struct ColumnsRead {
  std::set<std::string> stretches;
  std::set<std::string> events;
  std::set<std::pair<std::string, std::string>> copies;  // an anchor and a target

  std::set<std::vector<std::string>> unions;

  void add(const ir::NodePtr& node, const ir::Need& anchors) {
    if (node->op == ir::Op::kEvents) {
      events.insert(node->operand()->name);
    } else if (node->seek == ir::Seek::kCopy && !anchors.empty()) {
      for (const ir::NodePtr& anchor : anchors) copies.emplace(anchor->name, node->name);
    } else if (node->op == ir::Op::kLabel) {
      stretches.insert(node->name);
    } else if (const auto labels = ir::united_labels(*node);
               node->merged && !labels.empty() && labels.size() == node->operands.size()) {
      unions.insert(labels);
    } else {
      const bool is_listed = node->merged || node->op == ir::Op::kShared;
      for (const ir::NodePtr& operand : node->operands)
        add(operand, is_listed ? ir::Need() : anchors);
    }
  }
};

// It must not wait for the pool of threads, all of which may be waiting for a reader such as this.
void read_columns(const std::stop_token& stop, const ColumnsRead& columns,
                  const store::Database& database, unsigned threads) {
  try {
    start_threads(threads);
    for (const store::Segment& segment : database.segments()) {
      if (stop.stop_requested()) return;
      for (const std::string& label : columns.stretches) segment.stretches(label);
      for (const std::string& label : columns.events) segment.events(label);
      for (const std::vector<std::string>& labels : columns.unions) {
        if (segment.stored_union(std::vector<std::string_view>(labels.begin(), labels.end())))
          continue;
        for (const std::string& label : labels) segment.stretches(label);
      }
      for (const auto& [anchor, target] : columns.copies) store::table_of(segment, anchor, target);
    }
  } catch (const std::exception&) {
    return;  // the scan will meet the same damage, and report it
  }
}

}  // namespace

ReadAhead::ReadAhead(const ir::Plan& plan, const store::Database& database, unsigned threads) {
  // So few are scanned on one thread, in less time than it takes to start another.
  constexpr size_t kFewRecordings = 256;
  if (threads == 1 || database.size() <= kFewRecordings) return;
  ColumnsRead columns;
  const ir::Routine& routine = plan.main_routine();
  for (const ir::NodePtr& root : routine.roots) columns.add(root, routine.anchors);
  for (const ir::NodePtr& anchor : routine.anchors) columns.add(anchor, {});
  reader_ = std::jthread(read_columns, std::move(columns), database, threads);
}

}  // namespace qel::engine
