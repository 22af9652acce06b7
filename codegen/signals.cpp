#include "codegen/signals.h"

#include "codegen/gathered.h"
#include "codegen/lists.h"
#include "codegen/measures.h"
#include "codegen/runs.h"
#include "codegen/searches.h"
#include "codegen/seeks.h"
#include "codegen/until.h"
#include "codegen/window.h"
#include "ir/build.h"
#include "ir/cases.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

using ir::NodePtr;
using ir::Op;

Val decide_timeless(Context& context, const NodePtr& node) {
  switch (node->op) {
    case Op::kTrue:
    case Op::kFalse: return context.code().truth(node->op == Op::kTrue);
    case Op::kCompare:
      return node->comparison == ir::Comparison::kLess ? context.cells(node->term) < 0
                                                       : context.cells(node->term) <= 0;
    case Op::kNot:
    case Op::kAnd:
    case Op::kOr:
    case Op::kShift:
    case Op::kWithin:
    case Op::kExists:
    case Op::kHolds:
    case Op::kUntil:
    case Op::kSearch:
    case Op::kShared:
    case QEL_ANY_INPUT:
    case QEL_ANY_TEST:
    case QEL_ANY_LOOP_SIGNAL:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA: break;
  }
  const Place verdict = context.code().variable("test");
  context.once([&] { verdict.set(as_integer(decide_test(context, node))); });
  return verdict.get() != 0;
}

// Each operand is asked where the ones before it hold, so the rarest makes the others leap.
Piece ask_all(Context& context, const NodePtr& node, bool negated, Val time) {
  Code& code = context.code();
  const PieceVariable result = PieceVariable::in(code);
  Block done = code.block("met");
  Piece met;
  for (size_t i = 0; i < node->operands.size(); ++i) {
    const Piece piece = ask(context, node->operand(i), negated, i == 0 ? time : met.lo);
    met = {piece.lo, i == 0 ? piece.hi : min(met.hi, piece.hi)};
    result.set({met.lo, max(met.lo, met.hi)});
    if (i + 1 < node->operands.size()) code.jump_if(!met.holds(), done);
  }
  code.enter(done);
  return result.get();
}

Piece ask_any(Context& context, const NodePtr& node, bool negated, Val time) {
  std::optional<Piece> joined;
  for (const NodePtr& operand : node->operands) {
    const Cursor cursor = cursor_of(context, operand, negated);
    const Piece piece = is_plain_seek(operand) ? cursor(time) : ask_cached(context, cursor, time);
    if (!joined) {
      joined = piece;
      continue;
    }
    const Val earlier_hi = min(joined->hi, piece.hi);
    const Val touch = max(joined->lo, piece.lo) <= earlier_hi;
    joined = {min(joined->lo, piece.lo), select(touch, max(joined->hi, piece.hi), earlier_hi)};
  }
  return joined.value_or(Piece());
}

Piece ask_shifted(Context& context, const NodePtr& node, bool negated, Val time) {
  const Val distance = context.cells(node->term);
  const Piece piece = ask(context, node->operand(), negated, time + distance);
  return {piece.lo - distance, piece.hi - distance};
}

// The answer at `time` of an operator that maps its operand's piece `seen` to `mapped`.
Piece clip(Piece seen, Piece mapped, Val time) {
  const Val lo = max(mapped.lo, time);
  return {lo, select(seen.holds(), max(mapped.hi, lo), lo)};
}

Piece dilate(Context& context, const NodePtr& node, const Window& window, Val time) {
  const Val first = window.first_seen(time);
  const Val from = node->range.low.never_negative() ? first : max(first, 0);
  const auto widen = [&](Piece seen) {
    return clip(seen, {window.first_seeing(seen.lo), window.past_seeing(seen.hi)}, time);
  };
  if (is_plain_seek(node->operand())) return widen(ask(context, node->operand(), false, from));
  Piece result;
  context.code().repeat("window", [&] {
    result = widen(ask_resumed(context, cursor_of(context, node->operand()), from));
    return result.hi <= time;
  });
  return result;
}

Piece ask_within(Context& context, const NodePtr& node, Val time) {
  const Window window(context, node->range);
  if (ir::is_inhabited(node->range)->op == Op::kTrue) return dilate(context, node, window, time);
  const PieceVariable result = PieceVariable::in(context.code());
  result.set({abi::kInfinite, abi::kInfinite});
  context.code().when(window.is_inhabited(),
                      [&] { result.set(dilate(context, node, window, time)); });
  return result.get();
}

// A point takes the truth of the open cell before it, or after it.
Piece ask_limit(Context& context, const NodePtr& node, Val time) {
  const bool before = node->op == Op::kJustBefore;
  const Val from = before ? max((time - 1) | 1, 0) : time | 1;
  const Cursor operand = cursor_of(context, node->operand());
  const Piece seen =
      is_plain_seek(node->operand()) ? operand(from) : ask_resumed(context, operand, from);
  const auto round = [&](Val cell) { return before ? cell | 1 : cell & ~int64_t{1}; };
  return clip(seen, {round(seen.lo), round(seen.hi)}, time);
}

Piece ask_complement(Context& context, const NodePtr& node, Val time) {
  const Piece piece = ask_cached(context, cursor_of(context, node), time);
  const Val starts_later = time < piece.lo;
  return {select(starts_later, time, piece.hi), select(starts_later, piece.lo, piece.hi)};
}

Piece ask_listed(Context& context, const NodePtr& node, bool negated, Val time) {
  if (const std::optional<Piece> piece = ask_event_signal(context, node, negated, time))
    return *piece;
  // The edges of a list are sought in the list itself.
  const bool is_edge = node->op == Op::kOnset || node->op == Op::kOffset;
  const bool by_edge = is_edge && !negated && node->operand()->op != Op::kNot;
  const NodePtr& listed = by_edge ? node->operand() : node;
  View view = negated ? View::kGaps : View::kStretches;
  if (by_edge) view = node->op == Op::kOnset ? View::kOnsets : View::kOffsets;
  if (ir::is_label(listed) || listed->op == Op::kClock)
    return seek_in_leaf(context, listed, view, time);
  Listing listing;
  context.once([&] {
    listing = make_listing(context, listed);
    if (by_edge) listing = spell_out(context, listing);
  });
  // What is listed may be where the formula does not hold.
  if (listing.negated) view = negated ? View::kStretches : View::kGaps;
  return seek_in_list(context, listing.view(context), view, time);
}

}  // namespace

bool is_plain_seek(const NodePtr& node) {
  if (node->op == Op::kNot)
    return node->operand()->seek != ir::Seek::kCopy && is_plain_seek(node->operand());
  return is_listed(node) || (ir::is_timeless(node) && node->op != Op::kAnd && node->op != Op::kOr);
}

Cursor cursor_of(Context& context, const NodePtr& formula, bool negated) {
  return [&context, formula, negated](Val time) { return ask(context, formula, negated, time); };
}

Piece ask_cached(Context& context, const Cursor& cursor, Val time) {
  const PieceVariable last{context.state("lo", 0), context.state("hi", 0)};
  context.code().when(last.hi.get() <= time, [&] { last.set(cursor(time)); });
  return {max(last.lo.get(), time), last.hi.get()};
}

Piece ask_resumed(Context& context, const Cursor& cursor, Val time) {
  const Place resume = context.state("resume", 0);
  const Piece piece = cursor(max(time, resume.get()));
  resume.set(piece.lo);
  return piece;
}

Piece ask(Context& context, const NodePtr& formula, bool negated, Val time) {
  if (is_listed(formula)) return ask_listed(context, formula, negated, time);
  if (ir::is_conjunction(formula, negated)) return ask_all(context, formula, negated, time);
  if (ir::is_disjunction(formula, negated)) return ask_any(context, formula, negated, time);
  if (formula->op == Op::kNot) return ask(context, formula->operand(), !negated, time);
  if (ir::is_timeless(formula)) {
    const Val holds = decide_timeless(context, formula) ^ context.code().truth(negated);
    return {select(holds, time, abi::kInfinite), context.code().constant(abi::kInfinite)};
  }
  if (formula->op == Op::kShift) return ask_shifted(context, formula, negated, time);
  if (formula->op == Op::kSearch) {
    const Decision decision = decide_search(context, formula, negated, time);
    return {select(decision.verdict != 0, time, decision.until), decision.until};
  }
  if (is_erosion(formula, negated)) return ask_erosion(context, formula, time);
  if (negated) return ask_complement(context, formula, time);
  if (formula->op == Op::kWithin) return ask_within(context, formula, time);
  if (formula->op == Op::kUntil) return ask_until(context, formula, time);
  return ask_limit(context, formula, time);
}

Val window_holds_at(Context& context, const NodePtr& node, Val time,
                    std::optional<Piece> possible) {
  Code& code = context.code();
  const Window window(context, node->range);
  const Place from =
      code.variable("from", max(window.first_seen(time), possible ? possible->lo : 0));
  const Place holds = code.variable("holds", Val(0));
  Block done = code.block("decided");
  code.jump_if(!window.is_inhabited(), done);
  code.repeat("window", [&] {
    const Piece piece = ask(context, node->operand(), false, from.get());
    code.jump_if(window.is_beyond(piece.lo, time), done);
    if (possible) code.jump_if(piece.lo >= possible->hi, done);
    from.set(piece.lo);
    return !piece.holds();
  });
  holds.set(1);
  code.enter(done);
  return holds.get() != 0;
}

Val holds_at(Context& context, const NodePtr& formula, bool negated, Val time) {
  if (formula->op == Op::kTest || formula->op == Op::kTextTest)
    return decide_timeless(context, formula) ^ context.code().truth(negated);
  switch (formula->op) {
    case Op::kNot: return holds_at(context, formula->operand(), !negated, time);
    case Op::kShift:
      return holds_at(context, formula->operand(), negated, time + context.cells(formula->term));
    case Op::kWithin:
      return window_holds_at(context, formula, time) ^ context.code().truth(negated);
    case Op::kAnd:
    case Op::kOr: break;
    case Op::kExists:
    case Op::kUntil:
    case Op::kSearch:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA:
    case QEL_ANY_ATOM:
      if (is_listed(formula)) return ask(context, formula, negated, time).lo <= time;
      return (ask(context, formula, false, time).lo <= time) ^ context.code().truth(negated);
  }
  Code& code = context.code();
  const bool deciding = ir::is_disjunction(formula, negated);
  const Place verdict = code.variable("verdict", deciding ? 1 : 0);
  Block done = code.block("decided");
  for (const NodePtr& operand : formula->operands) {
    code.jump_if(holds_at(context, operand, negated, time) == code.truth(deciding), done);
  }
  verdict.set(deciding ? 0 : 1);
  code.enter(done);
  return verdict.get() != 0;
}

}  // namespace qel::codegen
