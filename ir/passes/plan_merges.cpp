#include "ir/passes/plan_merges.h"

#include <algorithm>
#include <map>

#include "ir/build.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// A seek costs about as much as this many steps of a merge.
constexpr double kStepsPerSeek = 6;

bool is_one_of(Op op, std::initializer_list<Op> ops) { return std::ranges::count(ops, op) > 0; }

// These can also be fused into a loop; others with a kernel always use it.
bool may_be_merged(Op op) {
  using enum Op;
  return is_one_of(op, {kAnd, kOr, kShift, kWithin, kJustBefore, kJustAfter, kNarrow});
}

class MergePlanner {
 public:
  struct Demand {
    bool whole = false;
    bool measured = false;
    bool negated = false;
  };

  explicit MergePlanner(const Statistics& statistics) : statistics_(statistics) {}

  NodePtr plan(const NodePtr& node, Demand demand) {
    if (node->operands.empty()) return node;
    if (node->op != Op::kShared) return mark(node, demand);
    const auto [part, is_new] = parts_.try_emplace(node->variable);
    if (is_new) part->second = mark(node, demand);
    return part->second;
  }

 private:
  NodePtr mark(const NodePtr& node, Demand demand) {
    using enum Op;
    Node copy = *node;
    const bool in_search = node->op == kSearch || node->quantified || !node->is_closed();
    copy.merged = !in_search && may_be_merged(node->op) && is_worth_merging(node, demand);
    const bool lists_operand = is_one_of(node->op, {kShared, kRuns, kDuration, kOnset, kOffset});
    const bool keeps_sign = is_one_of(node->op, {kAnd, kOr, kShift});
    Demand inner{.measured = demand.measured || lists_operand || !is_formula(node->op),
                 .negated = node->op == kNot ? !demand.negated : keeps_sign && demand.negated};
    for (NodePtr& operand : copy.operands) {
      const bool is_read = in_search && operand->is_closed() && !operand->quantified;
      inner.whole = lists_operand || copy.merged || is_read || (node->op == kNot && demand.whole);
      operand = plan(operand, inner);
    }
    return make(std::move(copy));
  }

  bool is_worth_merging(const NodePtr& node, Demand demand) const {
    if (is_timeless(node) || node->free_events != 0) return false;
    if (node->op == Op::kNarrow) return !contains(node->operand(1), Op::kSearch);
    if (demand.measured && !contains(node, Op::kSearch)) return true;
    if (!demand.whole) return false;
    // A window with no end is decided by the last stretch, which seeks find sooner.
    if (node->op == Op::kWithin) return node->range.high.has_value();
    return !is_conjunction(node, demand.negated) || has_little_to_skip(node);
  }

  // The first operand of a conjunction leads its seeks.
  bool has_little_to_skip(const NodePtr& conjunction) const {
    const double leader = stretches_read(conjunction->operand(), statistics_);
    return !contains(conjunction, Op::kSearch) && !is_timeless(conjunction->operand()) &&
           stretches_read(conjunction, statistics_) <= 2 * kStepsPerSeek * leader;
  }

  const Statistics& statistics_;
  std::map<uint32_t, NodePtr> parts_;
};

}  // namespace

NodePtr plan_merges(const NodePtr& node, bool whole, const Statistics& statistics) {
  return MergePlanner(statistics).plan(node, {.whole = whole});
}

bool needs_loop(const Node& node) {
  return node.op == Op::kUntil || node.op == Op::kSearch || is_loop(node.op) ||
         node.free_events != 0;
}

std::vector<std::string> united_labels(const Node& node) {
  std::vector<std::string> names;
  if (node.op != Op::kOr) return names;
  for (const NodePtr& operand : node.operands) {
    // A module lists them with a control character between.
    const auto is_control = [](unsigned char c) { return c < ' '; };
    if (operand->op == Op::kLabel && std::ranges::none_of(operand->name, is_control))
      names.push_back(operand->name);
  }
  if (names.size() < 2) names.clear();
  std::ranges::sort(names);
  return names;
}

double stretches_read(const NodePtr& node, const Statistics& statistics) {
  double total = 0;
  for_each_node(node, [&](const NodePtr& leaf) {
    if (is_label(leaf))
      total += leaf->op == Op::kRecorded ? 1 : statistics.label(leaf->name).stretches;
  });
  return total;
}

}  // namespace qel::ir
