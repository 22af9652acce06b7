#include "codegen/lists.h"

#include <algorithm>
#include <map>

#include "codegen/buffers.h"
#include "codegen/events.h"
#include "codegen/gathered.h"
#include "codegen/parts.h"
#include "codegen/signals.h"
#include "ir/passes/plan_merges.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

// By De Morgan's laws, so that a result is finite, and can be narrow, whenever an operand is.
Listing intersect(Context& context, const Listing& a, const Listing& b) {
  const Listing out = Listing::in_new_buffer(context, a.narrow && b.narrow);
  if (a.negated && b.negated) {
    QEL_KERNEL(context, unite, out.name(), a.flipped().name(), b.flipped().name());
    return out.flipped();
  }
  QEL_KERNEL(context, intersect, out.name(), a.name(), b.name());
  return out;
}

Listing list_any_of(Context& context, const std::vector<std::string>& labels) {
  std::string listed = labels.front();
  for (size_t i = 1; i < labels.size(); ++i) listed += abi::kLabelSeparator + labels[i];
  return Listing::of_input(
      context,
      context.input(abi::Source::kAnyOf, ir::make({.op = ir::Op::kLabel, .name = listed})));
}

// The two shortest lists are merged first, which takes the fewest steps.
Listing list_junction(Context& context, const ir::NodePtr& node) {
  const bool any = node->op == ir::Op::kOr;
  std::multimap<double, Listing> by_size;
  const std::vector<std::string> labels = ir::united_labels(*node);
  double size_of_labels = 1;
  for (const ir::NodePtr& operand : node->operands) {
    double size = 1;
    ir::for_each_node(operand, [&](const ir::NodePtr& leaf) { size += leaf->stretches; });
    if (operand->op == ir::Op::kLabel && std::ranges::binary_search(labels, operand->name)) {
      size_of_labels += size;
    } else {
      by_size.emplace(size, make_listing(context, operand, any));
    }
  }
  if (!labels.empty()) by_size.emplace(size_of_labels, list_any_of(context, labels).flipped());
  while (by_size.size() > 1) {
    const auto a = by_size.extract(by_size.begin());
    const auto b = by_size.extract(by_size.begin());
    by_size.emplace(a.key() + b.key(), intersect(context, a.mapped(), b.mapped()));
  }
  return by_size.begin()->second.flipped(any);
}

Listing list_window(Context& context, const ir::NodePtr& node) {
  const Listing seen = make_listing(context, node->operand());
  // Looking ahead only makes bounds smaller.
  const ir::Term& nearest = node->op == ir::Op::kShift ? node->term : node->range.low;
  const Listing out =
      Listing::in_new_buffer(context, seen.narrow && !seen.negated && nearest.never_negative());
  if (node->op == ir::Op::kShift) {
    const Val distance = context.cells(node->term);
    QEL_KERNEL(context, widen, out.name(), seen.name(), distance, distance,
               abi::kLowClosed | abi::kHighClosed);
    return out;
  }
  const ir::Range& range = node->range;
  QEL_KERNEL(context, widen, out.name(), seen.name(), context.cells(range.low),
             range.high ? context.cells(*range.high) : Val(),
             (range.low_closed ? abi::kLowClosed : 0) | (range.high_closed ? abi::kHighClosed : 0) |
                 (range.high ? 0 : abi::kEndless));
  return out;
}

Listing list_edges(Context& context, const Listing& runs, abi::Edge edge) {
  const Listing out =
      Listing::in_new_buffer(context, edge == abi::Edge::kOnset && runs.narrow && !runs.negated);
  QEL_KERNEL(context, edges, out.name(), runs.name(), static_cast<int64_t>(edge));
  return out;
}

Listing list_union(Context& context, const ir::NodePtr& set) {
  if (set->op == ir::Op::kEvents)
    return Listing::of_input(context, context.input(abi::Source::kUnion, set));
  if (set->op == ir::Op::kStarts)
    return list_edges(context, list_events(context, set->operand()), abi::Edge::kOnset);
  const Listing events = list_events(context, set);
  const Listing out = Listing::in_new_buffer(context, events.narrow);
  QEL_KERNEL(context, join, out.name(), events.name());
  return out;
}

// Of a formula that is_listed().
Listing list_whole(Context& context, const ir::NodePtr& formula) {
  using enum ir::Op;
  const ir::Op op = formula->op;
  const auto operand = [&] { return make_listing(context, formula->operand()); };
  if (op == kAnd || op == kOr) return list_junction(context, formula);
  if (op == kShift || op == kWithin) return list_window(context, formula);
  if (op == kOnset) return list_edges(context, operand(), abi::Edge::kOnset);
  if (op == kOffset) return list_edges(context, operand(), abi::Edge::kOffset);
  if (op == kJustBefore) return list_edges(context, operand(), abi::Edge::kJustBefore);
  if (op == kJustAfter) return list_edges(context, operand(), abi::Edge::kJustAfter);
  if (op == kShared) return list_part(context, *formula);
  if (op == kHolds) return list_union(context, formula->operand());
  if (is_event_signal(formula)) return list_event_signal(context, formula);
  return Listing::of_input(context, context.input(formula));
}

void sweep(Context& context, const ir::NodePtr& formula, bool negated, const Sink& sink) {
  const Place time = context.code().variable("time", Val(0));
  context.scoped([&] {
    context.code().repeat("sweep", [&] {
      const Piece piece = ask(context, formula, negated, time.get());
      sink.take(piece);
      time.set(piece.hi);
      return piece.hi < abi::kFar;
    });
  });
}

}  // namespace

bool is_listed(const ir::NodePtr& formula) {
  return formula->merged || ir::is_label(formula) || formula->op == ir::Op::kClock ||
         formula->op == ir::Op::kHolds || formula->op == ir::Op::kOnset ||
         formula->op == ir::Op::kOffset || formula->op == ir::Op::kShared ||
         is_event_signal(formula);
}

Listing make_listing(Context& context, const ir::NodePtr& formula, bool negated) {
  if (formula->op == ir::Op::kNot) return make_listing(context, formula->operand(), !negated);
  if (is_listed(formula)) return list_whole(context, formula).flipped(negated);
  if (!ir::is_timeless(formula))
    return collect(context, [&](const Sink& sink) { sweep(context, formula, negated, sink); });
  const Val holds = holds_at(context, formula, negated, context.code().constant(0));
  const Listing out = Listing::in_new_buffer(context);
  QEL_KERNEL(context, constant, out.name(), as_integer(holds));
  return out;
}

void stream_listing(Context& context, const Listing& listing, const Sink& sink) {
  const List list = spell_out(context, listing).view(context);
  sink.expect(list.size, true);
  context.code().for_range("each", 0, list.size,
                           [&](Val i) { sink.take({list.start(i), list.end(i)}); });
}

void stream(Context& context, const ir::NodePtr& formula, bool negated, const Sink& sink) {
  if (formula->op == ir::Op::kNot) {
    stream(context, formula->operand(), !negated, sink);
  } else if (is_listed(formula)) {
    stream_listing(context, make_listing(context, formula, negated), sink);
  } else {
    sweep(context, formula, negated, sink);
  }
}

Listing spell_out(Context& context, const Listing& listing) {
  if (!listing.negated) return listing;
  const Listing out = Listing::in_new_buffer(context);
  QEL_KERNEL(context, copy, out.name(), listing.name());
  return out;
}

Listing collect(Context& context, const Producer& produce) {
  const Listing out = Listing::in_new_buffer(context);
  fill_buffer(context, out.index, false, produce);
  return out;
}

}  // namespace qel::codegen
