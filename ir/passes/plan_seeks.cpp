#include "ir/passes/plan_seeks.h"

#include <algorithm>
#include <map>

#include "ir/build.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// Stretches a recording. docs/internals/performance.md gives the measurements behind them.
constexpr double kShortList = 4;
constexpr double kLongList = 256;
constexpr double kRareAnchor = 1.0 / 100;  // of the target's stretches
constexpr size_t kMostAnchors = 4;
// Seconds after an anchor's start within which the target's live stretch is likely still the same.
constexpr int64_t kNearAnchor = 60;

// Roughly, how often a scan that the formula leads would stop. A negated label holds for most of
// the night and so skips nothing.
double stops(const NodePtr& node, bool negated, const Statistics& statistics) {
  constexpr double kMostOfTheNight = 1e6;
  if (is_timeless(node)) return node->op == Op::kTrue ? kMostOfTheNight : 0;
  if (node->op == Op::kRecorded) return kMostOfTheNight;
  if (node->op == Op::kSpan || node->op == Op::kOnEvent) return negated ? kMostOfTheNight : 0;
  if (node->operands.empty()) {
    return statistics.label(node->name).stretches + (negated ? kMostOfTheNight : 0);
  }
  negated = negated != (node->op == Op::kNot);
  double result = stops(node->operand(), negated, statistics);
  for (size_t i = 1; i < node->operands.size(); ++i) {
    const double other = stops(node->operand(i), negated, statistics);
    result = is_disjunction(node, negated) ? result + other : std::min(result, other);
  }
  return result;
}

// How many seconds later than the node its operand is read, if that is about the same each time.
std::optional<Number> lag_of(const Node& node, size_t operand) {
  if (node.op == Op::kShift) return node.term.constant();
  if (node.op == Op::kWithin || (node.op == Op::kUntil && operand == 1))
    return node.range.low.constant();
  const bool in_step = node.op == Op::kNot || node.op == Op::kAnd || node.op == Op::kOr ||
                       node.op == Op::kUntil || node.op == Op::kJustBefore ||
                       node.op == Op::kJustAfter || node.op == Op::kOnset || node.op == Op::kOffset;
  return in_step ? std::optional(Number(0)) : std::nullopt;
}

class SeekPlanner {
 public:
  SeekPlanner(const Need& anchors, const Statistics& statistics, std::optional<Seek> forced)
      : anchors_(anchors), statistics_(statistics), forced_(forced) {}

  NodePtr plan(const NodePtr& root) const {
    const std::optional<Number> lead = lag_of_anchor(root, false);
    return plan(root, false, lead ? std::optional(-*lead) : std::nullopt);
  }

 private:
  // The node is read `lag` seconds after the anchor, if that is known.
  NodePtr plan(const NodePtr& node, bool negated, std::optional<Number> lag) const {
    if (is_label(node)) {
      Node copy = *node;
      copy.seek = choose(node, lag && *lag >= 0 && *lag <= kNearAnchor);
      copy.stretches = statistics_.label(node->name).stretches;
      return make(std::move(copy));
    }
    // A window around other work moves from one stretch to the next, and so leaves the anchor.
    const bool roams =
        node->op == Op::kWithin && node->operand()->size > 2 && !lag_of_anchor(node, negated);
    // Tests, sets and measures read their operands as they are.
    const bool passes_on = is_formula(node->op) && node->op != Op::kTest &&
                           node->op != Op::kWithin && node->op != Op::kUntil;
    const bool below = passes_on && negated != (node->op == Op::kNot);
    size_t operand_number = 0;
    NodePtr planned = map_operands(node, [&](const NodePtr& n) {
      const std::optional<Number> more = lag_of(*node, operand_number++);
      return plan(n, below, lag && more && !roams ? std::optional(*lag + *more) : std::nullopt);
    });
    // Inside a search, the order is that of the variables.
    if (!is_conjunction(planned, negated) || !planned->is_closed() || planned->quantified) {
      return planned;
    }
    // A search is dear, and goes last.
    std::multimap<std::pair<bool, double>, NodePtr> ranked;
    for (const NodePtr& operand : planned->operands) {
      ranked.insert(
          {{contains(operand, Op::kSearch), stops(operand, negated, statistics_)}, operand});
    }
    std::vector<NodePtr> operands;
    operands.reserve(ranked.size());
    for (auto& entry : ranked) operands.push_back(std::move(entry.second));
    return with_operands(planned, std::move(operands));
  }

  bool is_anchor(const NodePtr& label) const {
    return std::ranges::count(anchors_, label->name, &Node::name) > 0;
  }

  // How much later than the node the first anchor that it needs is read.
  std::optional<Number> lag_of_anchor(const NodePtr& node, bool negated) const {
    if (is_label(node))
      return !negated && is_anchor(node) ? std::optional(Number(0)) : std::nullopt;
    for (size_t i = 0; i < node->operands.size(); ++i) {
      const std::optional<Number> own = lag_of(*node, i);
      if (!own) break;
      if (const auto rest = lag_of_anchor(node->operand(i), negated != (node->op == Op::kNot)))
        return *own + *rest;
    }
    return std::nullopt;
  }

  bool has_copies(const NodePtr& label) const {
    return label->op == Op::kLabel && std::ranges::all_of(anchors_, [&](const NodePtr& anchor) {
             return anchor->op == Op::kLabel &&
                    statistics_.table(anchor->name, label->name) == FcfcTable::kCopies;
           });
  }

  Seek choose(const NodePtr& label, bool near_anchor) const {
    if (label->op == Op::kRecorded) return Seek::kShort;
    const double stretches = statistics_.label(label->name).stretches;
    const Seek search = stretches <= kShortList ? Seek::kShort : Seek::kSummary;
    const bool anchored = !anchors_.empty() && !is_anchor(label);
    if (forced_ == Seek::kSummary || (label->op == Op::kLiteral && forced_ == Seek::k2dfc))
      return search;
    if (forced_ == Seek::kFcfc) {
      // Copies are made on demand where they are not stored.
      const bool may_copy =
          label->op == Op::kLabel && anchored && anchors_.front()->op == Op::kLabel;
      if (may_copy && (near_anchor || anchors_.size() > 1)) return Seek::kCopy;
      return anchored && anchors_.size() == 1 ? Seek::kFcfc : search;
    }
    if (forced_) return *forced_;
    if (!anchored || search == Seek::kShort || !statistics_.indexed) return search;
    if (near_anchor && has_copies(label)) return Seek::kCopy;
    if (anchors_.size() > 1) return search;
    const std::string& anchor = anchors_.front()->name;
    const bool far_jumps =
        stretches >= kLongList && statistics_.label(anchor).stretches <= kRareAnchor * stretches;
    return far_jumps || statistics_.table(anchor, label->name) != FcfcTable::kNone ? Seek::kFcfc
                                                                                   : search;
  }

  const Need& anchors_;
  const Statistics& statistics_;
  std::optional<Seek> forced_;
};

// Alternatives serve only through copies, which only labels have.
Need rarest_of(const std::vector<Need>& needs, const Statistics& statistics) {
  std::multimap<double, Need> ranked;
  for (const Need& need : needs) {
    const bool labels = std::ranges::count(need, Op::kLabel, &Node::op) == std::ssize(need);
    if (need.size() > (labels ? kMostAnchors : 1)) continue;
    double stretches = 0;
    for (const NodePtr& label : need) stretches += statistics.label(label->name).stretches;
    ranked.emplace(stretches, need);
  }
  return ranked.empty() ? Need() : ranked.begin()->second;
}

bool is_copied(const NodePtr& root, const NodePtr& label) {
  bool copied = false;
  for_each_node(
      root, [&](const NodePtr& node) { copied |= node->seek == Seek::kCopy && same(node, label); });
  return copied;
}

}  // namespace

void plan_routine_seeks(Routine& routine, const Statistics& statistics,
                        std::optional<Seek> forced) {
  routine.anchors = rarest_of(routine.needs, statistics);
  const SeekPlanner planner(routine.anchors, statistics, forced);
  for (NodePtr& root : routine.roots) {
    root = planner.plan(root);
    // To see whether a recording has the label would read its column after all.
    std::erase_if(routine.needs, [&](const Need& need) {
      return std::ranges::any_of(need,
                                 [&](const NodePtr& label) { return is_copied(root, label); });
    });
  }
}

bool reads_copies(const NodePtr& node) {
  return node->seek == Seek::kCopy || std::ranges::any_of(node->operands, reads_copies);
}

}  // namespace qel::ir
