#include "codegen/sliding_counts.h"

#include "codegen/gathered.h"
#include "ir/loops.h"

namespace qel::codegen {
namespace {

// How long after the start of the loop's event the measure is, if that is always the same.
std::optional<ir::Term> time_after_start(const ir::NodePtr& measure, uint32_t loop) {
  if (measure->op == ir::Op::kAttribute) {
    const ir::Node& event = *measure->operand();
    const bool is_start = measure->aspect == ir::Aspect::kStart && event.op == ir::Op::kEach &&
                          event.variable == loop;
    return is_start ? std::optional(ir::Term()) : std::nullopt;
  }
  const bool adds = measure->op == ir::Op::kAdd;
  if ((!adds && measure->op != ir::Op::kSubtract) || measure->operand(1)->op != ir::Op::kTime)
    return std::nullopt;
  const std::optional<ir::Term> before = time_after_start(measure->operand(), loop);
  const ir::Term& more = measure->operand(1)->term;
  return before ? std::optional(adds ? *before + more : *before - more) : std::nullopt;
}

}  // namespace

std::optional<Val> count_around_each(Context& context, const ir::Node& loop, Val events,
                                     const ir::NodePtr& measure, int64_t slot) {
  if (loop.variable != 0 || measure->op != ir::Op::kTally ||
      measure->operand()->op != ir::Op::kStartingIn || ir::scale_of(measure) == ir::Scale::kStack)
    return std::nullopt;
  const ir::LoopBounds bounds = ir::bounds_of(loop);
  if (bounds.starting || bounds.measure || !bounds.tests.empty()) return std::nullopt;
  const ir::Node& window = *measure->operand();
  const std::optional<ir::Term> from = time_after_start(window.operand(1), loop.variable);
  const std::optional<ir::Term> to = time_after_start(window.operand(2), loop.variable);
  if (!from || !to || window.operand()->free_events != 0) return std::nullopt;
  Val counted = events;
  if (loop.op == ir::Op::kRows || !ir::same(window.operand(), loop.operand()))
    context.scoped([&] { counted = gather_set(context, window.operand()); });
  return as_pointer(QEL_LOOP(context, count_around, slot, counted, events, context.cells(*from),
                             context.cells(*to)));
}

}  // namespace qel::codegen
