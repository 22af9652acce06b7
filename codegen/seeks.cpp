#include "codegen/seeks.h"

#include <limits>

namespace qel::codegen {
namespace {

// An interval of a list, or an infinite one past the last.
struct Found {
  Val position;
  Val start;
  Val end;
  std::optional<Val> next_start;  // if it is not to be read from the list
};

// The load may be just past the list: columns and buffers have room there.
Val start_or_infinity(const List& list, Val position) {
  return select(position < list.size, list.start(position), abi::kInfinite);
}

// Each moves `position` on to the first interval that ends after `time`.
// Walking suits a step or none: the processor predicts it, and need not wait for the answer.
Found walk(Context& context, const List& list, Place position, Val time) {
  Code& code = context.code();
  const PieceVariable interval = PieceVariable::in(code);
  Block found = code.block("found");
  code.repeat("walk", [&] {
    interval.set({abi::kInfinite, abi::kInfinite});
    code.jump_if(position.get() >= list.size, found);
    interval.set({list.start(position.get()), list.end(position.get())});
    code.jump_if(interval.hi.get() > time, found);
    position.set(position.get() + 1);
    return code.truth(true);
  });
  code.enter(found);
  return {position.get(), interval.lo.get(), interval.hi.get()};
}

Found leap(Context& context, const List& list, Place position, Val time) {
  if (!context.code().optimized()) return walk(context, list, position, time);
  const Val limit =
      list.type == Type::kInt32 ? min(time, std::numeric_limits<int32_t>::max()) : time;
  context.code().repeat("leap", [&] {
    // The load may run into the next recording's intervals, or the padding; min() undoes that.
    const Val next =
        min(position.get() + count_ended(list.bound(position.get() * 2), limit), list.size);
    const Val more = next - position.get() == intervals_in_vector(list.type);
    position.set(next);
    return more;
  });
  const Val at = position.get();
  return {at, start_or_infinity(list, at), select(at < list.size, list.end(at), abi::kInfinite)};
}

// The time after which the stretch that matters must end. One that ends at a point may lack it.
Val sought_time(View view, Val time) {
  return view == View::kOffsets ? max((time - 1) | 1, 0) : time;
}

Piece point_at(Val bound) {
  const Val point = bound & ~int64_t{1};
  return {point, point + as_integer(point < abi::kFar)};
}

Piece piece_of(const List& list, const Found& found, View view, Val time) {
  if (view == View::kStretches) return {max(found.start, time), found.end};
  if (view == View::kOffsets) return point_at(found.end);
  const Val next_start =
      found.next_start ? *found.next_start : start_or_infinity(list, found.position + 1);
  if (view == View::kOnsets) {
    return point_at(select((found.start & ~int64_t{1}) >= time, found.start, next_start));
  }
  const Val in_gap = time < found.start;
  return {select(in_gap, time, found.end), select(in_gap, found.start, next_start)};
}

Val summary_at(Context& context, Val summary, Val time) {
  const Val bucket = time >> context.batch_field(offsetof(abi::Batch, summary_shift));
  return element(summary, min(bucket, abi::kSummaryBuckets - 1), Type::kByte).get();
}

// The place of the anchor's first stretch in its column, and so in an FCFC table.
Val first_anchor(Context& context, Val recording) {
  const Val offsets = context.offsets(context.input(context.routine().anchors.front()));
  return element(offsets, recording, Type::kUnsigned32).get();
}

// The position of the anchor's current stretch; if that has not begun by `time`, it jumps instead.
Val begun_anchor(Context& context, Val time, Block otherwise) {
  const int64_t anchor = context.input(context.routine().anchors.front());
  const Val at = context.last_seek(anchor).position.get();
  context.code().jump_if(at >= context.list(anchor).size, otherwise);
  context.code().jump_if(context.list(anchor).start(at) > time, otherwise);
  return at;
}

// The target's stretches that end by the start of the anchor's can be skipped.
void skip_by_fcfc(Context& context, int64_t input, Place position, Val time) {
  Code& code = context.code();
  const int64_t anchor = context.input(context.routine().anchors.front());
  context.tables().inputs[static_cast<size_t>(input)].anchor = anchor;
  // A wide literal may be cut down to chosen pieces, which no index knows.
  if (context.wide() && context.routine().purpose == ir::Purpose::kCertify) return;
  const Val table = context.column_field(input, offsetof(abi::Column, next_live));
  const auto skip_to = [&](Val live) { position.set(max(position.get(), live)); };
  Block skipped = code.block("skipped");
  const Val at = begun_anchor(context, time, skipped);
  code.rarely(is_null(table), [&] {
    skip_to(QEL_CALL(context, fcfc_seek, context.recording(), input, at));
    code.jump(skipped);
  });
  const Val live =
      element(table, first_anchor(context, context.recording()) + at, Type::kUnsigned16).get();
  skip_to(min(live, context.list(input).size));
  code.enter(skipped);
}

// Moves `position` towards the interval sought; gives whether a vector compare should finish.
bool skip_ahead(Context& context, ir::Seek seek, int64_t input, Place position, Val time) {
  const List list = context.list(input);
  const Context::LastSeek& last = context.last_seek(input);
  const bool by_fcfc = seek == ir::Seek::kFcfc || seek == ir::Seek::kCopy;
  // A part has no anchor.
  if (by_fcfc && context.routine().anchors.empty()) seek = ir::Seek::kSummary;
  // Operators that read one label mostly do so at nearby times.
  if (last.emitted) {
    position.set(max(position.get(), select(last.time.get() <= time, last.position.get(), 0)));
  } else if (seek == ir::Seek::kFcfc) {
    skip_by_fcfc(context, input, position, time);
  } else if (seek == ir::Seek::k2dfc) {
    position.set(QEL_CALL(context, cascade_seek, context.recording(), input, time));
  } else if (seek == ir::Seek::kSummary) {
    if (list.summary) position.set(max(position.get(), summary_at(context, *list.summary, time)));
    return true;
  }
  return false;
}

// Where the first seek in a long list will land, if that is known.
std::optional<Val> first_position(Context& context, int64_t input, Val recording) {
  const ir::Need& anchors = context.routine().anchors;
  const std::optional<Val> summary = context.list_at(input, recording).summary;
  if (anchors.size() != 1 || !summary) return std::nullopt;
  const int64_t anchor_input = context.input(anchors.front());
  if (context.tables().inputs[static_cast<size_t>(input)].anchor < 0) {
    return summary_at(context, *summary,
                      max(context.list_at(anchor_input, recording).bound(0).get(), 0));
  }
  const Val table = context.column_field(input, offsetof(abi::Column, next_live));
  const Val entry = element(table, first_anchor(context, recording), Type::kUnsigned16).pointer;
  // Without a table, any readable place will do.
  return Place{select(is_null(table), *summary, entry), Type::kUnsigned16}.get();
}

// Notes which stretch or gap was read, as the likely piece of a witness.
void trace_literal(Context& context, const ir::Node& literal, Val piece) {
  const int64_t trace = enroll<int64_t>(context.tables().traces, literal.variable);
  context.at_recording_start([&] { context.result(trace).set(-1); });
  context.result(trace).set(piece);
}

Piece seek_in_column(Context& context, const ir::NodePtr& leaf, View view, Val time) {
  const int64_t input = context.input(leaf);
  const List list = context.list(input);
  const Place position = context.state("position", 0);
  const Val sought = sought_time(view, time);
  const auto advance = skip_ahead(context, leaf->seek, input, position, sought) ? leap : walk;
  const Found found = advance(context, list, position, sought);
  Context::LastSeek& last = context.last_seek(input);
  last.time.set(sought);
  last.position.set(found.position);
  last.emitted = true;
  if (leaf->op == ir::Op::kLiteral) {
    const Val past_gap = as_integer(found.start <= time);
    trace_literal(context, *leaf, view == View::kGaps ? found.position + past_gap : found.position);
  }
  return piece_of(list, found, view, time);
}

// The latest of the copies for the anchors' current stretches that have begun by `time`. Those of
// the label's stretches that end before it are past. It is empty if no anchor has begun.
Piece latest_copy(Context& context, const ir::NodePtr& label, Val time) {
  std::optional<Piece> latest;
  for (const ir::NodePtr& anchor_label : context.routine().anchors) {
    const int64_t anchor = context.input(anchor_label);
    const List anchors = context.list(anchor);
    // Another operator may have moved on to the next.
    const Val next = context.last_seek(anchor).position.get();
    const Val at = max(next - as_integer((next >= anchors.size) | (anchors.start(next) > time)), 0);
    const Val begun = (at < anchors.size) & (anchors.start(at) <= time);
    const List copies{context.column_field(context.copies_input(label, anchor),
                                           offsetof(abi::Column, live_bounds)),
                      0, anchors.type};
    const Val row =
        element(context.offsets(anchor), context.recording(), Type::kUnsigned32).get() + at;
    const Piece own{select(begun, copies.start(row), 0), select(begun, copies.end(row), 0)};
    latest = latest ? Piece{max(latest->lo, own.lo), max(latest->hi, own.hi)} : own;
  }
  return latest.value_or(Piece());
}

Piece seek_by_copy(Context& context, const ir::NodePtr& label, View view, Val time) {
  Code& code = context.code();
  const Val sought = sought_time(view, time);
  Piece copy = latest_copy(context, label, sought);
  if (!context.wide()) {
    const Val none = copy.hi == INT32_MAX;
    copy = {select(none, abi::kInfinite, copy.lo), select(none, abi::kInfinite, copy.hi)};
  }
  const PieceVariable result = PieceVariable::in(code);
  result.set(piece_of({}, {0, copy.lo, copy.hi, copy.hi}, view, time));
  const Val is_past =
      view == View::kOnsets ? ((copy.lo & ~int64_t{1}) < time) | (copy.hi == 0) : copy.hi <= sought;
  code.rarely(is_past, [&] {
    const int64_t input =
        context.copies_input(label, context.input(context.routine().anchors.front()));
    const Val found = as_pointer(QEL_CALL(context, find, context.recording(), input, sought));
    result.set(
        piece_of({}, {0, element(found, 0).get(), element(found, 1).get(), element(found, 2).get()},
                 view, time));
  });
  return result.get();
}

}  // namespace

Piece seek_in_list(Context& context, const List& list, View view, Val time) {
  const Found found = leap(context, list, context.state("position", 0), sought_time(view, time));
  return piece_of(list, found, view, time);
}

Piece seek_in_leaf(Context& context, const ir::NodePtr& leaf, View view, Val time) {
  const bool by_copy = leaf->seek == ir::Seek::kCopy && !context.routine().anchors.empty();
  return (by_copy ? seek_by_copy : seek_in_column)(context, leaf, view, time);
}

void prefetch_recording(Context& context, Val recording) {
  constexpr int64_t kLines = 3;
  constexpr int64_t kIntervalsInLine = 8;
  const ir::Need& anchors = context.routine().anchors;
  for (int64_t input = 0; input < std::ssize(context.tables().inputs); ++input) {
    // Short lists lie close enough for the processor to prefetch them.
    const ir::NodePtr& leaf = context.tables().inputs[static_cast<size_t>(input)].node;
    const bool leads = std::ranges::any_of(
        anchors, [&](const ir::NodePtr& anchor) { return ir::same(anchor, leaf); });
    if (!context.reads_in_place(input) || leaf->seek == ir::Seek::kShort || leads) continue;
    const std::optional<Val> first = leaf->stretches > kLines * kIntervalsInLine
                                         ? first_position(context, input, recording)
                                         : context.code().constant(0);
    if (!first) continue;
    const Val start = context.list_at(input, recording).bound(*first * 2).pointer;
    for (int64_t line = 0; line < kLines; ++line)
      prefetch(element(start, line * kIntervalsInLine).pointer);
  }
}

}  // namespace qel::codegen
