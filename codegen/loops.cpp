#include "codegen/loops.h"

#include "codegen/event_measures.h"
#include "codegen/gathered.h"
#include "codegen/lists.h"
#include "codegen/measures.h"
#include "codegen/sliding_counts.h"
#include "ir/loop_bounds.h"
#include "ir/loops.h"
#include "ir/passes/resolve_unknowns.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

static_assert(static_cast<int>(ir::Aggregate::kDeviation) ==
              static_cast<int>(abi::Aggregate::kDeviation));

class LoopEmitter {
 public:
  // Gives whether the event has a value, which it has stored at `value` or handed to take().
  using Body = std::function<std::optional<Val>(const EventRef& event, Place value)>;

  LoopEmitter(Context& context, const ir::Node& loop, Val set)
      : context_(context),
        code_(context.code()),
        loop_(loop),
        bounds_(ir::bounds_of(loop)),
        set_(set),
        slot_(context.new_slot()) {}

  int64_t slot() const { return slot_; }

  // Gives the number of values.
  Val run(const Body& body) {
    const Place count = code_.variable("values", Val(0));
    Val has_turns = size_of_set(set_) > 0;
    if (ir::may_be_unknown(loop_.operand())) {
      has_turns = has_turns & (field(as_pointer(set_), offsetof(abi::Events, in_doubt)).get() == 0);
    }
    std::vector<LoopScope::Hoisted>& hoisted = context_.loops().hoisted;
    const size_t outer = hoisted.size();
    code_.when(has_turns, [&] {
      data_ = field(as_pointer(set_), offsetof(abi::Events, data), Type::kPointer).get();
      // Its turns often read the same set. That of kRows has lost its doubtful events.
      if (loop_.op != ir::Op::kRows) hoisted.push_back({loop_.operand(), {set_}});
      for (size_t i = 0; i < loop_.operands.size(); ++i) {
        if (ir::is_in_turn(loop_, i)) hoist_from(loop_.operand(i));
      }
      take_turns(find_range(), count, body);
    });
    hoisted.resize(outer);
    return count.get();
  }

 private:
  void hoist_from(const ir::NodePtr& node) {
    const ir::Sort sort = ir::sort_of(node->op == ir::Op::kShared ? node->operand()->op : node->op);
    const bool is_cheap = node->op == ir::Op::kAttribute ||
                          (node->operands.empty() && node->op != ir::Op::kInSession);
    if (is_cheap || context_.loops().find(node) != nullptr) return;
    const bool is_listable = node->op == ir::Op::kHoisted;
    if (ir::is_invariant(node, loop_.variable) &&
        (is_listable || sort == ir::Sort::kSet || sort == ir::Sort::kMeasure)) {
      context_.scoped([&] { context_.loops().hoisted.push_back(work_out(node, sort)); });
    } else if (node->op != ir::Op::kShared && !hoist_sliding_count(node)) {
      for (const ir::NodePtr& operand : node->operands) hoist_from(operand);
    }
  }

  bool hoist_sliding_count(const ir::NodePtr& node) {
    const std::optional<Val> counts =
        count_around_each(context_, loop_, set_, node, context_.new_slot());
    if (counts) context_.loops().hoisted.push_back({.node = node, .each = counts});
    return counts.has_value();
  }

  LoopScope::Hoisted work_out(const ir::NodePtr& node, ir::Sort sort) {
    if (sort == ir::Sort::kSet) return {node, {gather_set(context_, node)}};
    if (sort == ir::Sort::kFormula) {
      const Listing listing = make_listing(context_, node->operand());
      return {node, {stretches_of(context_, listing)}, listing};
    }
    if (ir::scale_of(node) != ir::Scale::kStack) return {node, integer_of(context_, node)};
    const int64_t slot = context_.new_slot();
    push_measure(context_, node);
    QEL_LOOP(context_, save, slot);
    return {node, {slot}};
  }

  void in_turn(Val position, const Action& emit) {
    std::map<uint32_t, LoopScope::Turn>& turns = context_.loops().turns;
    const std::map<uint32_t, LoopScope::Turn> outer = turns;
    turns[loop_.variable] = {set_, position, event_at(data_, position)};
    context_.afresh(emit);
    turns = outer;
  }

  Val follows(const ir::Trend& trend) {
    return trend.by_end ? QEL_LOOP(context_, ends_in_order, set_) != 0 : code_.truth(true);
  }

  // The positions outside which the condition is not true.
  Piece find_range() {
    const PieceVariable range = PieceVariable::in(code_);
    range.set({0, size_of_set(set_)});
    if (bounds_.starting) {
      const Val stretches = stretches_of(context_, bounds_.starting);
      range.set({QEL_LOOP(context_, rank, set_, stretches, 0),
                 QEL_LOOP(context_, rank, set_, stretches, 1)});
    }
    for (const ir::Bound& bound : bounds_.tests) {
      code_.when(follows(bound.trend), [&] {
        (bound.trend.rising ? range.lo : range.hi).set(bisect(bound, range.get()));
      });
    }
    return range.get();
  }

  // The first position from which the test's verdict stays as it is in the end.
  Val bisect(const ir::Bound& bound, Piece within) {
    const PieceVariable left = PieceVariable::in(code_);
    left.set(within);
    code_.when(within.holds(), [&] {
      code_.repeat("bisect", [&] {
        const Val middle = (left.lo.get() + left.hi.get()) >> 1;
        in_turn(middle, [&] {
          const Val past = surely_holds(context_, bound.test) == code_.truth(bound.trend.rising);
          left.set({select(past, left.lo.get(), middle + 1), select(past, middle, left.hi.get())});
        });
        return left.get().holds();
      });
    });
    return left.lo.get();
  }

  void take_turns(Piece range, Place count, const Body& body) {
    const std::optional<ir::Trend>& trend = bounds_.measure;
    const bool backwards = trend && trend->rising == (loop_.aggregate == ir::Aggregate::kMax);
    const std::optional<Val> one_decides = trend ? std::optional(follows(*trend)) : std::nullopt;
    const Val values = as_pointer(QEL_LOOP(context_, open, slot_, range.hi - range.lo));
    const Place turns = code_.variable("turns", range.hi - range.lo);
    Block done = code_.block("looped");
    code_.for_range("turn", range.lo, range.hi, [&](Val step) {
      const Val position = backwards ? range.lo + range.hi - 1 - step : step;
      in_turn(position, [&] { take_turn(values, count, body); });
      if (!one_decides) return;
      turns.set(step - range.lo + 1);
      code_.jump_if(*one_decides & (count.get() > 0), done);
    });
    code_.enter(done);
    QEL_LOOP(context_, close, turns.get());
  }

  void take_turn(Val values, Place count, const Body& body) {
    const LoopScope::Turn& turn = context_.loops().turns.at(loop_.variable);
    const EventRef event{turn.set, turn.position, turn.event};
    const ir::NodePtr& condition = loop_.operand(1);
    ir::Missing missing;
    if (condition->op == ir::Op::kReadings) missing = ir::missing_in(condition);
    const ir::Missing in_measure =
        loop_.op == ir::Op::kAggregate ? ir::missing_in(loop_.operand(2)) : ir::Missing();
    const Val missed = missing.own || in_measure.own ? QEL_LOOP(context_, missed) : Val();
    const auto skip = [&](const ir::Missing& cause) {
      QEL_LOOP(context_, skip, event.pointer, cause.narrowed ? Val(-1) : missed);
    };
    Block next = code_.block("next");
    if (condition->op != ir::Op::kTrue) {
      code_.when(!surely_holds(context_, condition), [&] {
        if (missing.own || missing.narrowed) {
          code_.rarely(surely_holds(context_, condition->operand(1)), [&] { skip(missing); });
        }
        code_.jump(next);
      });
    }
    const std::optional<Val> known = body(event, element(values, count.get()));
    count.set(count.get() + (known ? as_integer(*known) : Val(1)));
    if (known && (in_measure.own || in_measure.narrowed))
      code_.rarely(!*known, [&] { skip(in_measure); });
    code_.enter(next);
  }

  Context& context_;
  Code& code_;
  const ir::Node& loop_;
  ir::LoopBounds bounds_;
  Val set_;
  Val data_;
  int64_t slot_;
};

void push_aggregate(Context& context, const ir::Node& loop) {
  const Val set = gather_set(context, loop.operand());
  const ir::NodePtr& measure = loop.operand(2);
  const ir::Scale scale = ir::scale_of(measure);
  LoopEmitter emitter(context, loop, set);
  const auto take_value = [&](const EventRef&, Place value) -> std::optional<Val> {
    if (scale == ir::Scale::kStack) {
      push_measure(context, measure);
      return QEL_LOOP(context, take, emitter.slot()) != 0;
    }
    const Integer integer = integer_of(context, measure);
    value.set(integer.value);
    return integer.known;
  };
  // Those counts are then all the values, and no loop is left.
  const bool takes_all =
      loop.operand(1)->op == ir::Op::kTrue && !ir::may_be_unknown(loop.operand());
  const Val count = takes_all && count_around_each(context, loop, set, measure, emitter.slot())
                        ? size_of_set(set)
                        : emitter.run(take_value);
  if (loop.aggregate == ir::Aggregate::kQuantile) push_measure(context, loop.operand(3));
  QEL_LOOP(context, reduce, emitter.slot(), set, static_cast<int64_t>(loop.aggregate),
           static_cast<int64_t>(scale), count);
}

// Whether a row depends on which other events the set has.
bool reads_places(const ir::NodePtr& node, uint32_t loop) {
  if (ir::is_invariant(node, loop)) return false;
  const bool is_place = node->op == ir::Op::kPrevious || node->op == ir::Op::kNext ||
                        node->aspect == ir::Aspect::kIndex;
  if (is_place && ir::loop_of(node->operand()) == loop) return true;
  return std::ranges::any_of(node->operands,
                             [&](const ir::NodePtr& one) { return reads_places(one, loop); });
}

void add_rows(Context& context, const ir::Node& loop) {
  const bool needs_all = std::ranges::any_of(
      loop.operands, [&](const ir::NodePtr& one) { return reads_places(one, loop.variable); });
  const Val gathered = gather_set(context, loop.operand());
  const Val set = QEL_LOOP(context, settle, context.new_slot(), gathered, int64_t{needs_all});
  LoopEmitter(context, loop, set).run([&](const EventRef& event, Place) {
    QEL_LOOP(context, add_row, event.pointer);
    for (size_t i = 2; i < loop.operands.size(); ++i) {
      if (const std::optional<Val> stored = read_stored(context, loop.operand(i))) {
        QEL_LOOP(context, add_stored_field, *stored);
      } else {
        push_measure(context, loop.operand(i));
        QEL_LOOP(context, add_field);
      }
    }
    return std::optional<Val>();
  });
}

}  // namespace

Val gather_by_loop(Context& context, const ir::Node& loop) {
  const Val set = gather_set(context, loop.operand());
  LoopEmitter emitter(context, loop, set);
  const Val count = emitter.run([](const EventRef& event, Place value) {
    value.set(event.position);
    return std::optional<Val>();
  });
  if (loop.op == ir::Op::kGroup) return QEL_LOOP(context, group, emitter.slot(), set, count);
  return QEL_LOOP(context, select, emitter.slot(), set, count);
}

void push_by_loop(Context& context, const ir::Node& loop) {
  (loop.op == ir::Op::kRows ? add_rows : push_aggregate)(context, loop);
}

}  // namespace qel::codegen
