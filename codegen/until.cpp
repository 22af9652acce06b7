#include "codegen/until.h"

#include "codegen/runs.h"
#include "codegen/signals.h"
#include "codegen/window.h"

namespace qel::codegen {
namespace {

class UntilEmitter {
 public:
  UntilEmitter(Context& context, const ir::NodePtr& node)
      : context_(context),
        code_(context.code()),
        node_(*node),
        window_(context, node->range),
        result_(PieceVariable::in(code_)),
        done_(code_.block("until.done")) {}

  Piece emit(Val asked) {
    const bool has_somewhere = node_.operands.size() > 2;
    false_until(abi::kInfinite, !window_.is_inhabited());
    if (has_somewhere) false_until(abi::kInfinite, !window_.reaches_ahead());
    const Place time = code_.variable("time", asked);
    code_.repeat("until", [&] { return !attempt(time, has_somewhere); });
    code_.enter(done_);
    return result_.get();
  }

 private:
  void false_until(Val time, Val condition) {
    result_.set({time, time});
    code_.jump_if(condition, done_);
  }

  // Gives whether the result is set. If not, an operand has moved on without yet holding.
  Val attempt(Place asked, bool has_somewhere) {
    const bool may_be_instant = ir::may_be_instant(node_);
    const Cursor runs = [&](Val time) { return ask_run(context_, node_.operand(0), false, time); };
    const Piece run = may_be_instant ? ask_cached(context_, runs, asked.get()) : runs(asked.get());
    if (!may_be_instant) {
      false_until(run.lo, !run.holds());
      asked.set(run.lo);
    }
    const Val time = asked.get();
    const Val in_run = may_be_instant ? run.lo <= time : code_.truth(true);
    const Val limit = select(in_run, run.hi | 1, time + 1);

    Val earliest = window_.first_seen(time);
    Val hi = abi::kInfinite;
    Val found = code_.truth(true);
    for (size_t i = 2; i < node_.operands.size(); ++i) {
      const Piece seen = ask_resumed(context_, cursor_of(context_, node_.operand(i)), time);
      false_until(abi::kInfinite, seen.lo >= abi::kFar);
      earliest = max(earliest, seen.lo | 1);
      hi = min(hi, seen.hi);
      found = found & seen.holds();
    }
    const Piece tail = ask_resumed(context_, cursor_of(context_, node_.operand(1)), earliest);
    false_until(abi::kInfinite, tail.lo >= abi::kFar);
    const Val next_chance = select(window_.low() == 0, min(run.lo, tail.lo), run.lo);
    false_until(select(in_run, run.hi, next_chance), tail.lo >= limit);
    false_until(window_.first_seeing(tail.lo), time < window_.first_seeing(tail.lo));

    const Val reach = min(tail.hi, limit);
    hi = min(hi, window_.past_seeing(reach));
    // With x = 0 it holds all through the tail's piece, however soon the run ends.
    if (may_be_instant) hi = select((window_.low() == 0) & (tail.lo == time), max(hi, tail.hi), hi);
    result_.set({time, has_somewhere ? min(hi, reach & ~int64_t{1}) : hi});
    return found & tail.holds();
  }

  Context& context_;
  Code& code_;
  const ir::Node& node_;
  Window window_;
  PieceVariable result_;
  Block done_;
};

}  // namespace

Piece ask_until(Context& context, const ir::NodePtr& node, Val time) {
  return UntilEmitter(context, node).emit(time);
}

}  // namespace qel::codegen
