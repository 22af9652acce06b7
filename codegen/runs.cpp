#include "codegen/runs.h"

#include <algorithm>

#include "codegen/lists.h"
#include "codegen/signals.h"
#include "codegen/window.h"
#include "ir/build.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

// Whether the formula is false at the hi of each piece that holds.
bool ends_exactly(const ir::NodePtr& node, bool negated) {
  if (node->op == ir::Op::kNot) return ends_exactly(node->operand(), !negated);
  if (is_erosion(node, negated)) return true;
  const auto exact = [&](const ir::NodePtr& operand) { return ends_exactly(operand, negated); };
  if (ir::is_conjunction(node, negated) || node->op == ir::Op::kShift) {
    return std::ranges::all_of(node->operands, exact);
  }
  return is_listed(node) || node->op == ir::Op::kTrue;
}

}  // namespace

Piece ask_run(Context& context, const ir::NodePtr& formula, bool negated, Val time) {
  if (ends_exactly(formula, negated)) return ask(context, formula, negated, time);
  Code& code = context.code();
  const Cursor join_pieces = [&](Val from) {
    const PieceVariable run{code.variable("lo", -1), code.variable("hi", from)};
    Block done = code.block("run");
    code.repeat("extend", [&] {
      const Piece piece = ask_cached(context, cursor_of(context, formula, negated), run.hi.get());
      const Val started = run.lo.get() >= 0;
      code.jump_if(started & (piece.lo > run.hi.get()), done);
      run.set({select(started, run.lo.get(), piece.lo), piece.hi});
      return piece.holds() & (piece.hi < abi::kFar);
    });
    code.enter(done);
    return run.get();
  };
  return ask_cached(context, join_pieces, time);
}

bool is_erosion(const ir::NodePtr& node, bool negated) {
  return negated && node->op == ir::Op::kWithin && ir::surely_looks_ahead(node->range);
}

// It holds while the window lies inside one run.
Piece ask_erosion(Context& context, const ir::NodePtr& node, Val time) {
  const Window window(context, node->range);
  const Piece run = ask_run(context, node->operand(), true, window.first_seen(time));
  const Piece inside{max(window.past_seeing(run.lo), time), window.first_seeing(run.hi)};
  const Val fits = run.holds() & inside.holds();
  const Val next_chance = window.past_seeing(run.hi);
  return {select(fits, inside.lo, next_chance), select(fits, inside.hi, next_chance)};
}

}  // namespace qel::codegen
