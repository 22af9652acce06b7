#include "codegen/criteria.h"

#include "codegen/measures.h"
#include "codegen/signals.h"
#include "ir/criteria.h"

namespace qel::codegen {
namespace {

// A verdict is 0 for failed, or one of these. Those of several steps that did not fail are joined
// by a bitwise or.
constexpr int64_t kMet = 1;
constexpr int64_t kUnknown = 2;

Val holds_when_observed(Context& context, size_t root) {
  const ir::Routine& routine = context.routine();
  const ir::NodePtr& formula = routine.roots[root];
  const Val observation = context.batch_field(offsetof(abi::Batch, observation));
  const ir::Sieve* sieve = routine.sieves.empty() ? nullptr : &routine.sieves.front();
  if (sieve == nullptr || sieve->root != root || !sieve->lead || formula->op != ir::Op::kWithin)
    return holds_at(context, formula, false, observation);
  const auto& [earliest, latest] = *sieve->lead;
  const Piece possible{
      max(context.result(0).get() - context.cells(latest.seconds) - latest.cells, 0),
      context.result(1).get() - context.cells(earliest.seconds) - earliest.cells};
  return window_holds_at(context, formula, observation, possible);
}

Val judge_step(Context& context, const ir::Step& step) {
  Code& code = context.code();
  const ir::NodePtr& sure = context.routine().roots[step.sure];
  if (!step.hopeful && ir::is_one_test(sure)) {
    if (sure->op != ir::Op::kNot) return judge_test(context, sure);
    const Val verdict = judge_test(context, sure->operand());
    return select(verdict == kUnknown, kUnknown, verdict ^ kMet);
  }
  const Val holds = as_integer(holds_when_observed(context, step.sure));
  if (!step.hopeful) return holds;
  const Place verdict = code.variable("verdict", holds);
  // Until something unknown is met, the two readings are the same.
  const Val uncertain = field(code.argument(), offsetof(abi::Batch, uncertain)).get();
  code.when((holds == 0) & (uncertain != 0), [&] {
    verdict.set(as_integer(holds_when_observed(context, *step.hopeful)) * kUnknown);
  });
  return verdict.get();
}

// A step that fails spares the rest. An unknown one does not, as a later one may still fail.
Val judge_criterion(Context& context, const std::vector<ir::Step>& steps) {
  if (steps.size() == 1) return judge_step(context, steps.front());
  Code& code = context.code();
  const Place verdict = code.variable("verdict", Val(0));
  Block judged = code.block("judged");
  Val joined = 0;
  for (const ir::Step& step : steps) {
    const Val own = judge_step(context, step);
    code.jump_if(own == 0, judged);
    joined = joined | own;
  }
  verdict.set(min(joined, kUnknown));
  code.enter(judged);
  return verdict.get();
}

void note_doubt(Context& context) {
  const Val recording = context.recording();
  const Val doubts = context.batch_field(offsetof(abi::Batch, doubts), Type::kPointer);
  const Place word = element(doubts, recording >> 6);
  word.set(word.get() | Val(1) << (recording & 63));
}

}  // namespace

Val judge_criteria(Context& context) {
  Code& code = context.code();
  const ir::Routine& routine = context.routine();
  Val whole = code.constant(kMet);
  for (size_t i = 0; i < routine.criteria.size(); ++i) {
    const Val verdict = judge_criterion(context, routine.criteria[i]);
    if (routine.judges_each) context.result(static_cast<int64_t>(i)).set(verdict);
    whole = i == 0 ? verdict : select((whole == 0) | (verdict == 0), 0, max(whole, verdict));
  }
  if (routine.may_doubt) code.rarely(whole == kUnknown, [&] { note_doubt(context); });
  const auto push_measures = [&] {
    for (const size_t measure : routine.measures) push_measure(context, routine.roots[measure]);
  };
  if (routine.judges_each || routine.criteria.empty() || routine.measures.empty()) {
    push_measures();
  } else {
    code.when(whole == kMet, push_measures);
  }
  return whole == kMet;
}

}  // namespace qel::codegen
