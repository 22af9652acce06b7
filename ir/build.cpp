#include "ir/build.h"

#include <algorithm>

#include "ir/cases.h"

namespace qel::ir {
namespace {

NodePtr junction(Op op, const std::vector<NodePtr>& formulas) {
  const bool neutral = op == Op::kAnd;
  const bool may_drop = std::ranges::none_of(formulas, &Node::shapes_answer);
  std::vector<NodePtr> operands;
  for (const NodePtr& formula : formulas) {
    if (may_drop && formula->op == (neutral ? Op::kFalse : Op::kTrue)) return formula;
    if (formula->op == op) {
      operands.insert(operands.end(), formula->operands.begin(), formula->operands.end());
    } else if (formula->op != (neutral ? Op::kTrue : Op::kFalse)) {
      operands.push_back(formula);
    }
  }
  if (operands.empty()) return constant(neutral);
  if (operands.size() == 1) return operands.front();
  return make({.op = op, .operands = std::move(operands)});
}

// term < 0, or term <= 0
NodePtr below_zero(const Term& term, bool or_equal) {
  if (or_equal ? (-term).never_negative() : (-term).always_positive()) return constant(true);
  if (or_equal ? term.always_positive() : term.never_negative()) return constant(false);
  return make({.op = Op::kCompare,
               .term = term,
               .comparison = or_equal ? Comparison::kAtMost : Comparison::kLess});
}

}  // namespace

NodePtr make(Node node) {
  constexpr size_t kSaturated = size_t{1} << 40;
  std::vector<uint32_t> free;
  node.size = 1;
  node.quantified = node.op == Op::kExists;
  node.witnessed = node.op == Op::kLiteral;
  node.shapes_answer = node.op == Op::kWildcard || node.op == Op::kClock;
  node.free_events = node.op == Op::kEach ? 1U << node.variable : 0;
  for (const NodePtr& operand : node.operands) {
    node.free_events |= operand->free_events;
    node.witnessed |= operand->witnessed;
    node.shapes_answer |= operand->shapes_answer;
    free.insert(free.end(), operand->free_variables.begin(), operand->free_variables.end());
    node.size = std::min(node.size + operand->size, kSaturated);
    node.quantified |= operand->quantified && node.op != Op::kSearch;
  }
  if (node.op == Op::kExists) std::erase(free, node.variable);
  if (is_loop(node.op)) node.free_events &= ~(1U << node.variable);
  const auto note = [&](const Term& term) {
    for (const auto& [symbol, coefficient] : term.coefficients()) {
      if (symbol.kind == Symbol::Kind::kVariable) free.push_back(symbol.index);
    }
  };
  note(node.term);
  note(node.range.low);
  if (node.range.high) note(*node.range.high);
  std::ranges::for_each(node.values, note);
  std::ranges::sort(free);
  free.erase(std::ranges::unique(free).begin(), free.end());
  node.free_variables = std::move(free);
  return std::make_shared<const Node>(std::move(node));
}

NodePtr with_operands(const NodePtr& node, std::vector<NodePtr> operands) {
  if (operands == node->operands) return node;
  switch (node->op) {
    case Op::kNot: return negate(operands.front());
    case Op::kAnd:
    case Op::kOr: return junction(node->op, operands);
    case Op::kShift: return shift(operands.front(), node->term);
    case Op::kWithin: return somewhere(operands.front(), node->range);
    case Op::kExists:
    case Op::kUntil:
    case Op::kSearch:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA:
    case QEL_ANY_ATOM: break;
  }
  Node copy = *node;
  copy.operands = std::move(operands);
  return make(std::move(copy));
}

NodePtr constant(bool truth) { return make({.op = truth ? Op::kTrue : Op::kFalse}); }

NodePtr label(std::string name) { return make({.op = Op::kLabel, .name = std::move(name)}); }

NodePtr negate(const NodePtr& formula) {
  switch (formula->op) {
    case Op::kTrue: return constant(false);
    case Op::kFalse: return constant(true);
    case Op::kNot: return formula->operand();
    case Op::kCompare: return below_zero(-formula->term, formula->comparison == Comparison::kLess);
    case Op::kAnd:
    case Op::kOr:
    case Op::kShift:
    case Op::kWithin:
    case Op::kExists:
    case QEL_ANY_OPAQUE:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA: break;
  }
  return make({.op = Op::kNot, .operands = {formula}});
}

NodePtr all_of(const std::vector<NodePtr>& formulas) { return junction(Op::kAnd, formulas); }

NodePtr any_of(const std::vector<NodePtr>& formulas) { return junction(Op::kOr, formulas); }

NodePtr shift(const NodePtr& formula, const Term& by) {
  if (by.is_zero() || formula->op == Op::kFalse) return formula;
  if (by.never_negative()) {
    if (formula->op == Op::kTrue || formula->op == Op::kCompare) return formula;
    if (formula->op == Op::kShift) return shift(formula->operand(), formula->term + by);
  }
  return make({.op = Op::kShift, .operands = {formula}, .term = by});
}

NodePtr somewhere(const NodePtr& formula, const Range& range) {
  NodePtr inhabited = is_inhabited(range);
  if (formula->op == Op::kFalse) return formula;
  if (inhabited->op == Op::kFalse) return all_of({inhabited, formula});
  if (formula->op == Op::kTrue && range.low.never_negative()) return inhabited;
  if (range.high == range.low) return shift(formula, range.low);
  return make({.op = Op::kWithin, .operands = {formula}, .range = range});
}

NodePtr everywhere(const NodePtr& formula, const Range& range) {
  return negate(somewhere(negate(formula), range));
}

NodePtr exists(uint32_t variable, const Range& range, const NodePtr& body) {
  return make({.op = Op::kExists, .operands = {body}, .range = range, .variable = variable});
}

NodePtr exists_among(uint32_t variable, std::vector<Term> values, const NodePtr& body) {
  return make(
      {.op = Op::kExists, .operands = {body}, .values = std::move(values), .variable = variable});
}

NodePtr compare(const Term& left, Comparison comparison, const Term& right) {
  switch (comparison) {
    case Comparison::kLess: return below_zero(left - right, false);
    case Comparison::kAtMost: return below_zero(left - right, true);
    case Comparison::kAtLeast: return below_zero(right - left, true);
    case Comparison::kGreater: return below_zero(right - left, false);
    case Comparison::kEqual:
      return all_of({below_zero(left - right, true), below_zero(right - left, true)});
    case Comparison::kUnequal: break;
  }
  return any_of({below_zero(left - right, false), below_zero(right - left, false)});
}

bool surely_looks_ahead(const Range& range) {
  return range.low.never_negative() && is_inhabited(range)->op == Op::kTrue;
}

bool may_be_instant(const Node& until) {
  return until.operands.size() == 2 && until.range.low_closed && !until.range.low.always_positive();
}

NodePtr is_inhabited(const Range& range) {
  if (!range.high) return constant(true);
  return below_zero(range.low - *range.high, range.low_closed && range.high_closed);
}

NodePtr is_member(const Term& term, const Range& range) {
  return all_of({below_zero(range.low - term, range.low_closed),
                 range.high ? below_zero(term - *range.high, range.high_closed) : constant(true)});
}

}  // namespace qel::ir
