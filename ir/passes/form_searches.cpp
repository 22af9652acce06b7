#include "ir/passes/form_searches.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/build.h"
#include "ir/cases.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

class SearchFormer {
 public:
  SearchFormer(std::vector<std::string>& variables, bool for_witnesses)
      : variables_(variables), for_witnesses_(for_witnesses) {}

  NodePtr search(const NodePtr& node) {
    return unary(Op::kSearch, node->op == Op::kExists ? open(node, {}, 0) : lower(node, {}, 0));
  }

 private:
  bool is_signal(const NodePtr& node) const {
    return node->is_closed() && (!for_witnesses_ || !node->witnessed || node->op == Op::kLiteral);
  }

  // `node @ offset`, where the time is known not to be negative.
  NodePtr lower(const NodePtr& node, const Term& offset, size_t depth) {
    // A witness gives the values of the leading quantifiers, so they stay in the one search.
    const bool leading = for_witnesses_ && node->op == Op::kExists && offset.is_zero();
    if (is_signal(node) && !leading) return shift(form_searches(node, variables_), offset);
    return open(node, offset, depth);
  }

  NodePtr open(const NodePtr& node, const Term& offset, size_t depth) {
    if (depth >= kMostSearchDepth) {
      throw LimitError(fmt::format("quantifiers and the windows inside them nest more than {} deep",
                                   kMostSearchDepth - 1));
    }
    switch (node->op) {
      case Op::kCompare: return node;
      case Op::kShift: return lower(node->operand(), offset + node->term, depth);
      case Op::kNot: return negate(lower(node->operand(), offset, depth));
      case Op::kWithin: return open_window(node->operand(), node->range, offset, depth);
      case Op::kJustBefore:
      case Op::kJustAfter: return open_limit(node, offset, depth);
      case Op::kExists:
        return exists(node->variable, node->range, lower(node->operand(), offset, depth + 1));
      case Op::kTrue:
      case Op::kFalse:
      case Op::kAnd:
      case Op::kOr:
      case Op::kOnset:
      case Op::kOffset:
      case QEL_ANY_OPAQUE:
      case QEL_ANY_BUT_FORMULA: break;
    }
    return open_junction(node, offset, depth);
  }

  uint32_t fresh_variable() {
    variables_.push_back(fmt::format("_{}", variables_.size()));
    return static_cast<uint32_t>(variables_.size() - 1);
  }

  NodePtr open_window(const NodePtr& formula, const Range& range, const Term& offset,
                      size_t depth) {
    const uint32_t variable = fresh_variable();
    const Term distance(Symbol::variable(variable));
    if (range.low.never_negative() || !range.high) {
      return exists(variable, range, lower(formula, offset + distance, depth + 1));
    }
    const Range back = {-*range.high, -range.low, range.high_closed, range.low_closed};
    const Term time = offset - distance;
    return exists(variable, back,
                  all_of({shift(constant(true), time), lower(formula, time, depth + 1)}));
  }

  // exists e > 0: F holds all through (s, s + e), or all through (s - e, s)
  NodePtr open_limit(const NodePtr& node, const Term& offset, size_t depth) {
    const uint32_t variable = fresh_variable();
    const Term reach(Symbol::variable(variable));
    const bool back = node->op == Op::kJustBefore;
    const Range near = back ? Range{-reach, Term(), false} : Range{Term(), reach, false};
    const NodePtr fails = open_window(negate(node->operand()), near, offset, depth + 1);
    const NodePtr has_room = back ? shift(constant(true), offset - reach) : constant(true);
    return exists(variable, {.low_closed = false}, all_of({has_room, negate(fails)}));
  }

  // Signals that move together are joined outside the search, and cheap operands come first.
  NodePtr open_junction(const NodePtr& node, const Term& offset, size_t depth) {
    std::vector<std::pair<Term, std::vector<NodePtr>>> groups;
    std::vector<NodePtr> others;
    for (const NodePtr& operand : node->operands) {
      const Term moving = operand->op == Op::kShift ? operand->term.variable_part() : Term();
      const NodePtr fixed =
          moving.is_zero() ? operand : shift(operand->operand(), operand->term - moving);
      if (!is_signal(fixed) || (for_witnesses_ && (fixed->witnessed || fixed->quantified))) {
        others.push_back(lower(operand, offset, depth));
        continue;
      }
      auto group = std::ranges::find(groups, moving, [](const auto& g) { return g.first; });
      if (group == groups.end()) group = groups.insert(group, {moving, {}});
      group->second.push_back(fixed);
    }
    const auto join = node->op == Op::kAnd ? all_of : any_of;
    std::vector<NodePtr> parts;
    parts.reserve(groups.size() + others.size());
    for (const auto& [moving, signals] : groups) {
      parts.push_back(lower(join(signals), offset + moving, depth));
    }
    for (const bool quantified : {false, true}) {
      for (const NodePtr& other : others) {
        if (other->quantified == quantified) parts.push_back(other);
      }
    }
    return join(parts);
  }

  std::vector<std::string>& variables_;
  bool for_witnesses_;
};

}  // namespace

NodePtr form_searches(const NodePtr& node, std::vector<std::string>& variables) {
  if (!node->quantified) return node;
  if (node->op == Op::kExists) return SearchFormer(variables, false).search(node);
  return map_operands(node, [&](const NodePtr& n) { return form_searches(n, variables); });
}

NodePtr form_witness_search(const NodePtr& formula, std::vector<std::string>& variables) {
  return SearchFormer(variables, true).search(formula);
}

}  // namespace qel::ir
