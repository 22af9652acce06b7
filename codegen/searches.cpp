#include "codegen/searches.h"

#include <algorithm>
#include <numeric>

#include "codegen/lists.h"
#include "ir/build.h"
#include "ir/cases.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

FormEntry normalize(const std::vector<ir::Number>& coefficients) {
  ir::Number multiple = 1;
  for (const ir::Number& c : coefficients) multiple = multiple * (multiple * c).denominator();
  int64_t divisor = 0;
  for (const ir::Number& c : coefficients) divisor = std::gcd(divisor, (multiple * c).numerator());
  FormEntry form{.scale = ir::Number(divisor) / multiple};
  for (const ir::Number& c : coefficients)
    form.coefficients.push_back((c / form.scale).numerator());
  while (form.coefficients.back() == 0) form.coefficients.pop_back();
  return form;
}

class SearchEmitter {
 public:
  explicit SearchEmitter(Context& context)
      : context_(context),
        code_(context.code()),
        for_witnesses_(context.routine().purpose == ir::Purpose::kEvidence) {}

  Decision emit(const ir::NodePtr& body, bool negated, Val time) {
    context_.once([&] { list_signals(body); });
    Decision decision;
    QEL_CALL(context_, open_time, time);
    code_.repeat("time", [&] {
      decision.verdict = evaluate(body, negated);
      decision.until = QEL_CALL(context_, step_time, decision.verdict);
      return decision.until < 0;
    });
    return decision;
  }

 private:
  bool is_signal(const ir::NodePtr& node) const {
    return node->is_closed() && !node->quantified && node->op != ir::Op::kNot &&
           (!for_witnesses_ || !node->witnessed || node->op == ir::Op::kLiteral);
  }

  const Listing* find_listing(const ir::NodePtr& signal) const {
    const auto found = std::ranges::find_if(
        listings_, [&](const auto& entry) { return ir::same(entry.first, signal); });
    return found == listings_.end() ? nullptr : &found->second;
  }

  // All are listed before the search opens, as they may run searches of their own.
  void list_signals(const ir::NodePtr& node) {
    if (!is_signal(node)) {
      for (const ir::NodePtr& operand : node->operands) list_signals(operand);
      if (node->op == ir::Op::kExists && range_of(*node)->op == ir::Op::kFalse) {
        list_signals(range_of(*node));
      }
    } else if (find_listing(node) == nullptr) {
      listings_.emplace_back(node, make_listing(context_, node));
    }
  }

  static ir::NodePtr range_of(const ir::Node& binder) {
    return ir::is_member(ir::Term(ir::Symbol::variable(binder.variable)), binder.range);
  }

  int64_t form_of(const ir::Term& term, int64_t of_time) {
    std::vector<ir::Number> coefficients = {of_time};
    for (const uint32_t variable : bound_) {
      coefficients.push_back(term.coefficient(ir::Symbol::variable(variable)));
    }
    return enroll(context_.tables().forms, normalize(coefficients));
  }

  Val offset_of(const ir::Term& term) { return context_.cells(term - term.variable_part()); }

  Val evaluate(const ir::NodePtr& node, bool negated, const ir::Term& displacement = {}) {
    if (is_signal(node)) return read(node, negated, displacement);
    switch (node->op) {
      case ir::Op::kNot: return evaluate(node->operand(), !negated, displacement);
      case ir::Op::kShift: return evaluate(node->operand(), negated, displacement + node->term);
      case ir::Op::kExists: return quantify(*node, negated);
      case ir::Op::kCompare: {
        const ir::NodePtr comparison = negated ? ir::negate(node) : node;
        return QEL_CALL(context_, compare, form_of(comparison->term, 0),
                        offset_of(comparison->term),
                        comparison->comparison == ir::Comparison::kLess ? 1 : 0);
      }
      case ir::Op::kTrue:
      case ir::Op::kFalse:
      case ir::Op::kAnd:
      case ir::Op::kOr:
      case ir::Op::kWithin:
      case ir::Op::kHolds:
      case ir::Op::kUntil:
      case ir::Op::kSearch:
      case ir::Op::kShared:
      case QEL_ANY_INPUT:
      case QEL_ANY_TEST:
      case QEL_ANY_LOOP_SIGNAL:
      case QEL_ANY_EDGE:
      case QEL_ANY_BUT_FORMULA: break;
    }
    return join(node->operands, ir::is_conjunction(node, negated), negated);
  }

  Val read(const ir::NodePtr& signal, bool negated, const ir::Term& displacement) {
    const Listing& listing = *find_listing(signal);
    const List list = listing.view(context_);
    const bool literal = for_witnesses_ && signal->op == ir::Op::kLiteral;
    return QEL_CALL(context_, read, form_of(displacement, 1), offset_of(displacement), list.bounds,
                    list.size, negated != listing.negated ? 1 : 0,
                    literal ? int64_t{signal->variable} : -1);
  }

  // An operand that decides the whole gives its own region; otherwise all the regions meet.
  Val join(const std::vector<ir::NodePtr>& operands, bool conjunction, bool negated) {
    const int64_t deciding = conjunction ? 0 : 1;
    const Place verdict = code_.variable("verdict", 1 - deciding);
    const Val first = QEL_CALL(context_, mark);
    const Place current = code_.variable("mark", first);
    Block decided = code_.block("decided");
    Block done = code_.block("joined");
    for (const ir::NodePtr& operand : operands) {
      if (&operand != operands.data()) current.set(QEL_CALL(context_, mark));
      const Val own = evaluate(operand, negated);
      code_.jump_if(own == deciding, decided);
      if (for_witnesses_) verdict.set(QEL_CALL(context_, join, 1 - deciding, verdict.get(), own));
    }
    code_.jump(done);
    code_.enter(decided);
    QEL_CALL(context_, drop, first, current.get());
    verdict.set(deciding);
    code_.enter(done);
    return verdict.get();
  }

  Val quantify(const ir::Node& binder, bool universal) {
    bound_.push_back(binder.variable);
    const auto depth = std::ssize(bound_);
    const ir::NodePtr range = range_of(binder);
    std::vector<ir::NodePtr> parts = {range, binder.operand()};
    if (range->op == ir::Op::kTrue) parts.erase(parts.begin());
    Val verdict;
    QEL_CALL(context_, open_axis, depth, universal ? 1 : 0);
    code_.repeat("cover", [&] {
      verdict = QEL_CALL(context_, step_axis, depth, join(parts, !universal, universal));
      return verdict < 0;
    });
    bound_.pop_back();
    return verdict;
  }

  Context& context_;
  Code& code_;
  bool for_witnesses_;
  std::vector<uint32_t> bound_;  // the variables in scope, outermost first
  std::vector<std::pair<ir::NodePtr, Listing>> listings_;
};

}  // namespace

Decision decide_search(Context& context, const ir::NodePtr& search, bool negated, Val time) {
  return SearchEmitter(context).emit(search->operand(), negated, time);
}

}  // namespace qel::codegen
