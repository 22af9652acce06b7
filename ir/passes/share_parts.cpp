#include "ir/passes/share_parts.h"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <unordered_map>

#include "ir/build.h"
#include "ir/passes/plan_merges.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// How a node is used, which the nodes above it decide.
struct Position {
  bool measured = false;     // it lies in a measure, an event set or a part, which read all of it
  bool swept = false;        // it is read all through the night
  bool only_bounds = false;  // it is a set whose events' attributes are not read
  bool each_label = false;   // it runs for each label of the wildcard
  bool each_trial = false;   // it runs for each event, or each trial of a witness
};

struct Facts {
  size_t hash = 0;
  bool has_wildcard = false;
  bool has_search = false;
  bool has_loop = false;
  bool reads_lists = false;
};

class Sharer {
 public:
  void run(std::vector<Routine>& routines) {
    for (const Routine& routine : routines) {
      routine_ = &routine;
      for (const NodePtr& root : routine.roots) count(root, position_of_root(routine));
    }
    for (Routine& routine : routines) {
      // The tables are keyed by the old nodes' addresses.
      originals_.insert(originals_.end(), routine.roots.begin(), routine.roots.end());
      for (NodePtr& root : routine.roots) root = share(root, position_of_root(routine));
    }
  }

 private:
  struct Entry {
    NodePtr node;
    const Routine* seen_in = nullptr;
    bool wanted = false;
    NodePtr shared;
  };

  static Position position_of_root(const Routine& routine) {
    return {.swept = routine.purpose == Purpose::kIntervals ||
                     routine.purpose == Purpose::kDoubtAnywhere};
  }

  // What lies inside a repeat is not counted again.
  void count(const NodePtr& node, Position position) {
    bool is_part = false;
    if (may_share(node, position)) {
      Entry& entry = entry_of(node);
      // Each routine asks a signal in its own way, but a measure is the same to all.
      const bool repeat =
          is_formula(node->op) ? entry.seen_in == routine_ : entry.seen_in != nullptr;
      entry.seen_in = routine_;
      is_part = must_share(node, position);
      entry.wanted |= repeat || is_part;
      if (repeat) return;
    }
    const Position inner = below(node, position, is_part);
    for (const NodePtr& operand : node->operands) count(operand, inner);
  }

  NodePtr share(const NodePtr& node, Position position) {
    Entry* entry = may_share(node, position) ? &entry_of(node) : nullptr;
    if (entry != nullptr && entry->shared) return entry->shared;
    const bool is_part = entry != nullptr && entry->wanted;
    const Position inner = below(node, position, is_part);
    NodePtr body = map_operands(node, [&](const NodePtr& n) { return share(n, inner); });
    if (!is_part) return body;
    entry->shared = make({.op = Op::kShared, .operands = {body}, .variable = next_number_++});
    return entry->shared;
  }

  Position below(const NodePtr& node, Position position, bool is_part) {
    const bool narrows = node->op == Op::kNarrow || node->op == Op::kLasting;
    const bool endless =
        node->op == Op::kWithin && (!node->range.high || node->range.high->mentions(Symbol::end()));
    return {
        .measured = position.measured || is_part || !is_formula(node->op),
        .swept = node->op == Op::kDuration || endless ||
                 (position.swept && is_formula(node->op) && node->op != Op::kTest),
        .only_bounds =
            node->op == Op::kCount || node->op == Op::kHolds || (narrows && position.only_bounds),
        .each_label = facts_of(node).has_wildcard || (position.each_label && !is_part),
        .each_trial = node->witnessed || is_loop(node->op) || (position.each_trial && !is_part)};
  }

  bool may_share(const NodePtr& node, Position position) {
    constexpr size_t kLargeSignal = 12;
    if (!node->is_closed() || node->free_events != 0 || node->quantified || node->witnessed)
      return false;
    const Facts& facts = facts_of(node);
    if (is_measure(node->op)) return facts.reads_lists && node->op != Op::kRows;
    if (!is_formula(node->op))
      return position.only_bounds && (node->op == Op::kNarrow || node->op == Op::kLasting);
    const bool is_input = (node->op == Op::kHolds && node->operand()->op == Op::kEvents) ||
                          (position.measured && node->op == Op::kOr &&
                           united_labels(*node).size() == node->operands.size());
    if (node->op == Op::kNot || node->op == Op::kHoisted || is_input || is_timeless(node))
      return false;
    const bool saves_repeats = position.each_label && !facts.has_wildcard;
    // A search is too dear to run at times that nobody asks about.
    if (facts.has_search && !(saves_repeats && position.swept)) return false;
    return node->size >= (position.measured || saves_repeats ? 2 : kLargeSignal);
  }

  bool must_share(const NodePtr& node, Position position) {
    const Facts& facts = facts_of(node);
    if (position.each_label && !facts.has_wildcard) return true;
    if (!is_measure(node->op)) return false;
    const auto is_list = [](const NodePtr& operand) { return !is_measure(operand->op); };
    return position.each_trial || (facts.has_loop && std::ranges::any_of(node->operands, is_list));
  }

  const Facts& facts_of(const NodePtr& node) {
    if (const auto known = facts_.find(node.get()); known != facts_.end()) return known->second;
    Facts facts{.hash = static_cast<size_t>(node->op),
                .has_wildcard = node->op == Op::kWildcard,
                .has_search = node->op == Op::kSearch,
                .has_loop = needs_loop(*node),
                .reads_lists = is_formula(node->op)};
    const auto add_term = [&](const Term& term) {
      boost::hash_combine(facts.hash, term.constant().numerator());
    };
    boost::hash_combine(facts.hash, node->name);
    add_term(node->term);
    add_term(node->range.low);
    if (node->range.high) add_term(*node->range.high);
    for (const Condition& condition : node->conditions) add_term(condition.number);
    for (const NodePtr& operand : node->operands) {
      const Facts& inner = facts_of(operand);
      boost::hash_combine(facts.hash, inner.hash);
      facts.has_wildcard |= inner.has_wildcard;
      facts.has_search |= inner.has_search;
      facts.has_loop |= inner.has_loop;
      facts.reads_lists |= inner.reads_lists;
    }
    return facts_.emplace(node.get(), facts).first->second;
  }

  Entry& entry_of(const NodePtr& node) {
    const size_t hash = facts_of(node).hash;
    for (auto [entry, last] = entries_.equal_range(hash); entry != last; ++entry) {
      if (same(entry->second.node, node)) return entry->second;
    }
    return entries_.emplace(hash, Entry{node})->second;
  }

  const Routine* routine_ = nullptr;
  std::vector<NodePtr> originals_;
  std::unordered_map<const Node*, Facts> facts_;
  std::unordered_multimap<size_t, Entry> entries_;
  uint32_t next_number_ = 0;
};

}  // namespace

void share_parts(std::vector<Routine>& routines) { Sharer().run(routines); }

}  // namespace qel::ir
