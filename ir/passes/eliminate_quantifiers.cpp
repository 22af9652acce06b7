#include "ir/passes/eliminate_quantifiers.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/passes/eliminate_variable.h"
#include "ir/passes/hoist_shifts.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// Adjacent existential quantifiers, outermost first, over a conjunction.
class QuantifierBlock {
 public:
  QuantifierBlock(std::vector<NodePtr> binders, const NodePtr& body)
      : binders_(std::move(binders)) {
    add(body, {}, false);
  }

  // `room` is how many nodes distribution over `or` may still copy.
  NodePtr reduce(size_t& room) {
    while (!binders_.empty()) {
      if (eliminate_any()) continue;
      if (const std::optional<NodePtr> cases = distribute(room)) return *cases;
      keep_innermost();
    }
    return join(conjuncts_);
  }

 private:
  static NodePtr join(const std::vector<Conjunct>& conjuncts) {
    std::vector<NodePtr> parts;
    parts.reserve(conjuncts.size());
    for (const Conjunct& conjunct : conjuncts)
      parts.push_back(shift(conjunct.core, conjunct.offset));
    return hoist_shift(all_of(parts));
  }

  void add(const NodePtr& node, const Term& offset, bool negated) {
    if (node->op == Op::kShift) {
      add(node->operand(), offset + node->term, negated);
    } else if (node->op == Op::kNot) {
      add(node->operand(), offset, !negated);
    } else if (!node->is_closed() && is_conjunction(node, negated)) {
      for (const NodePtr& operand : node->operands) add(operand, offset, negated);
    } else {
      conjuncts_.push_back({negated ? negate(node) : node, is_timeless(node) ? Term() : offset});
    }
  }

  std::vector<Conjunct> users_of(uint32_t variable) const {
    std::vector<Conjunct> users = conjuncts_;
    std::erase_if(users, [&](const Conjunct& conjunct) { return !conjunct.uses(variable); });
    return users;
  }

  void replace(size_t binder, const NodePtr& formula) {
    const uint32_t variable = binders_[binder]->variable;
    std::erase_if(conjuncts_, [&](const Conjunct& conjunct) { return conjunct.uses(variable); });
    binders_.erase(binders_.begin() + static_cast<ptrdiff_t>(binder));
    add(formula, {}, false);
  }

  bool bounds_another(uint32_t variable) const {
    const Symbol symbol = Symbol::variable(variable);
    return std::ranges::any_of(binders_, [&](const NodePtr& binder) {
      const Range& range = binder->range;
      return range.low.mentions(symbol) || (range.high && range.high->mentions(symbol));
    });
  }

  bool eliminate_any() {
    for (size_t i = binders_.size(); i-- > 0;) {
      const Node& binder = *binders_[i];
      if (bounds_another(binder.variable)) continue;
      if (const std::optional<NodePtr> result =
              eliminate_variable(binder.variable, binder.range, users_of(binder.variable))) {
        replace(i, *result);
        return true;
      }
    }
    return false;
  }

  void keep_innermost() {
    const Node& binder = *binders_.back();
    const NodePtr body = join(users_of(binder.variable));
    std::vector<NodePtr> parts = guards_of(binder);
    parts.push_back(hoist_shift(exists(binder.variable, binder.range, body)));
    replace(binders_.size() - 1, all_of(parts));
  }

  // Signals that must hold wherever the quantifier does, and so spare it most of its searches.
  std::vector<NodePtr> guards_of(const Node& binder) const {
    constexpr size_t kSmall = 8;
    const Range& range = binder.range;
    std::vector<NodePtr> guards;
    if (!range.high || !range.low.variable_part().is_zero() ||
        !range.high->variable_part().is_zero()) {
      return guards;
    }
    for (const Conjunct& user : users_of(binder.variable)) {
      const Node& core = *user.core;
      // A negation holds nearly everywhere, so as a guard it would spare nothing.
      if (!core.is_closed() || core.quantified || core.op == Op::kNot || core.size > kSmall)
        continue;
      if (const std::optional<NodePtr> guard = eliminate_variable(binder.variable, range, {user})) {
        guards.push_back(*guard);
      }
    }
    return guards;
  }

  std::optional<NodePtr> distribute(size_t& room) const {
    const uint32_t variable = binders_.back()->variable;
    for (size_t i = 0; i < conjuncts_.size(); ++i) {
      const bool negated = conjuncts_[i].core->op == Op::kNot;
      const NodePtr& choice = negated ? conjuncts_[i].core->operand() : conjuncts_[i].core;
      if (!is_disjunction(choice, negated) || !choice->uses(variable)) continue;
      const size_t copied = join(conjuncts_)->size * choice->operands.size();
      if (copied > room) return std::nullopt;
      room -= copied;
      std::vector<NodePtr> cases;
      for (const NodePtr& operand : choice->operands) {
        QuantifierBlock one_case = *this;
        one_case.conjuncts_.erase(one_case.conjuncts_.begin() + static_cast<ptrdiff_t>(i));
        one_case.add(operand, conjuncts_[i].offset, negated);
        cases.push_back(one_case.reduce(room));
        if (cases.back()->quantified) return std::nullopt;
      }
      return hoist_shift(any_of(cases));
    }
    return std::nullopt;
  }

  std::vector<NodePtr> binders_;
  std::vector<Conjunct> conjuncts_;
};

NodePtr eliminate_within(const NodePtr& node, size_t& room) {
  if (!node->quantified) return node;
  if (node->op != Op::kExists) {
    return hoist_shift(
        map_operands(node, [&](const NodePtr& n) { return eliminate_within(n, room); }));
  }
  // Hoisting may have put a displacement between two quantifiers.
  std::vector<NodePtr> binders;
  NodePtr body = node;
  Term offset;
  for (; body->op == Op::kExists || body->op == Op::kShift; body = body->operand()) {
    if (body->op == Op::kExists) binders.push_back(body);
    offset = offset + body->term;
  }
  return QuantifierBlock(binders, shift(eliminate_within(body, room), offset)).reduce(room);
}

}  // namespace

NodePtr eliminate_quantifiers(const NodePtr& node) {
  size_t room = 600;
  return eliminate_within(node, room);
}

}  // namespace qel::ir
