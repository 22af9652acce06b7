#include "ir/loops.h"

#include <algorithm>

#include "ir/cases.h"
#include "ir/rewrite.h"
#include "ir/unknowns.h"

namespace qel::ir {

uint32_t loop_of(const NodePtr& event) {
  return event->op == Op::kEach ? event->variable : loop_of(event->operand());
}

bool may_be_endless(const NodePtr& formula) {
  const Op op = formula->op;
  if (is_label(formula) || op == Op::kClock || op == Op::kOnset || op == Op::kOffset ||
      op == Op::kSpan || op == Op::kFalse) {
    return false;
  }
  if (op == Op::kAnd) return std::ranges::all_of(formula->operands, may_be_endless);
  if (op == Op::kOr || op == Op::kMerge)
    return std::ranges::any_of(formula->operands, may_be_endless);
  const bool ends_with_operand =
      op == Op::kShift || op == Op::kWithin || op == Op::kHolds || sort_of(op) == Sort::kSet;
  return !ends_with_operand || may_be_endless(formula->operand());
}

namespace {

// So many terms cannot overflow, as each is below 2^59.
constexpr size_t kMostTerms = 8;

struct Integral {
  Scale scale = Scale::kStack;
  size_t terms = 1;
};

bool is_whole_number(const Node& node) {
  constexpr int64_t kLargest = int64_t{1} << 40;
  const Number& number = node.term.constant();
  return node.term.is_constant() && number.denominator() == 1 && number < kLargest &&
         number > -kLargest;
}

Scale scale_of_aspect(Aspect aspect) {
  if (aspect <= Aspect::kLabel) return Scale::kStack;
  return aspect == Aspect::kIndex ? Scale::kWhole : Scale::kCells;
}

Integral as_integral(const NodePtr& node);

// Of the last two operands.
Integral joined(const Node& node, bool adds) {
  const Integral a = as_integral(node.operands.end()[-2]);
  const Integral b = as_integral(node.operands.back());
  const size_t terms = adds ? a.terms + b.terms : std::max(a.terms, b.terms);
  return a.scale == b.scale && terms <= kMostTerms ? Integral{a.scale, terms} : Integral();
}

Integral as_integral(const NodePtr& node) {
  using enum Op;
  switch (node->op) {
    case kShared:
    case kAbs: return as_integral(node->operand());
    case kAttribute: return {scale_of_aspect(node->aspect)};
    case kTime:
    case kDuration:
    case kFirst:
    case kLast: return {Scale::kCells};
    case kCount: return {Scale::kWhole};
    case kValue: return {is_whole_number(*node) ? Scale::kWhole : Scale::kStack};
    case kTally: return {may_be_unknown(node) ? Scale::kStack : Scale::kWhole};
    case kAggregate:
      if (node->aggregate == Aggregate::kMin || node->aggregate == Aggregate::kMax)
        return as_integral(node->operand(2));
      return {node->aggregate == Aggregate::kCount ? Scale::kWhole : Scale::kStack};
    case kAdd:
    case kSubtract: return joined(*node, true);
    case kLeast:
    case kGreatest:
    case kIf: return joined(*node, false);
    case kHolds:
    case kUntil:
    case kSearch:
    case kReadings:
    case kCovariate:
    case kMultiply:
    case kDivide:
    case kText:
    case kInSession:
    case kBetween:
    case kPortion:
    case kRows:
    case QEL_ANY_LOGIC:
    case QEL_ANY_SET:
    case QEL_ANY_EVENT:
    case QEL_ANY_INPUT:
    case QEL_ANY_TEST:
    case QEL_ANY_LOOP_SIGNAL:
    case QEL_ANY_EDGE: break;
  }
  return {};
}

bool is_on_ticks(const NodePtr& node) {
  using enum Op;
  const Op op = node->op;
  if (scale_of(node) != Scale::kStack || op == kTally) return true;
  if (op == kAggregate) return node->aggregate == Aggregate::kSum && is_on_ticks(node->operand(2));
  if (op == kMultiply) {
    return std::ranges::all_of(node->operands, is_on_ticks) &&
           std::ranges::count(node->operands, Scale::kWhole, scale_of) > 0;
  }
  const bool keeps_ticks = op == kShared || op == kAbs || op == kAdd || op == kSubtract ||
                           op == kLeast || op == kGreatest || op == kBetween || op == kIf;
  return keeps_ticks && std::all_of(node->operands.begin() + (op == kIf ? 1 : 0),
                                    node->operands.end(), is_on_ticks);
}

}  // namespace

Scale scale_of(const NodePtr& measure) { return as_integral(measure).scale; }

bool is_fine_span(const NodePtr& node) {
  return node->op == Op::kSpan && node->rounding == Rounding::kNone &&
         !std::ranges::all_of(node->operands, is_on_ticks);
}

bool may_need_finer_tick(const NodePtr& root) {
  return is_fine_span(root) || std::ranges::any_of(root->operands, may_need_finer_tick);
}

Missing missing_in(const NodePtr& node) {
  Missing missing;
  for_each_node(node, [&](const NodePtr& part) {
    if (part->unknown == Unknown::kFalse) return;
    missing.own |= part->op == Op::kAttribute;
    missing.narrowed |= !part->conditions.empty();
  });
  return missing;
}

}  // namespace qel::ir
