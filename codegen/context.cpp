#include "codegen/context.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "ir/build.h"
#include "ir/cases.h"

namespace qel::codegen {

Context::Context(llvm::Function* function, ModuleCode& module, const ir::Routine& routine)
    : code_(function),
      module_(module),
      routine_(routine),
      batch_start_(code_.placeholder("batch")) {}

Val Context::batch_field(size_t offset, Type type) {
  const auto [entry, is_new] = batch_fields_.try_emplace(offset);
  Val& value = entry->second;
  if (is_new) code_.at(batch_start_, [&] { value = field(code_.argument(), offset, type).get(); });
  return value;
}

Val Context::call_through(size_t table, size_t offset, std::vector<Val> arguments, bool returns) {
  const Val functions = batch_field(table, Type::kPointer);
  arguments.insert(arguments.begin(), code_.argument());
  return code_.call(field(functions, offset, Type::kPointer).get(), arguments, returns);
}

void Context::publish_recording() {
  if (std::exchange(published_, true)) return;
  at_recording_start(
      [&] { field(code_.argument(), offsetof(abi::Batch, recording)).set(recording_); });
}

int64_t Context::input(abi::Source source, const ir::NodePtr& node) {
  const auto found = std::ranges::find_if(tables().inputs, [&](const InputEntry& entry) {
    return entry.source == source && ir::same(entry.node, node);
  });
  if (found == tables().inputs.end()) return enroll(tables().inputs, {source, node});
  // The routine's needs name a label as it was before the planner sized it.
  if (node->stretches > found->node->stretches) found->node = node;
  return found - tables().inputs.begin();
}

int64_t Context::input(const ir::NodePtr& leaf) {
  switch (leaf->op) {
    case ir::Op::kLiteral: return input(abi::Source::kLiteral, leaf);
    case ir::Op::kClock: return input(abi::Source::kClock, leaf);
    case ir::Op::kRecorded:
      return input(abi::Source::kStretches,
                   ir::make({.op = ir::Op::kLabel, .name = "recording", .seek = ir::Seek::kShort}));
    case ir::Op::kLabel:
    case ir::Op::kWildcard: return input(abi::Source::kStretches, leaf);
    case QEL_ANY_LOGIC:
    case ir::Op::kHolds:
    case ir::Op::kUntil:
    case ir::Op::kSearch:
    case ir::Op::kShared:
    case QEL_ANY_TEST:
    case QEL_ANY_LOOP_SIGNAL:
    case QEL_ANY_EDGE:
    case QEL_ANY_BUT_FORMULA: break;
  }
  throw std::logic_error("the node is no input");
}

int64_t Context::copies_input(const ir::NodePtr& label, int64_t anchor) {
  const auto found = std::ranges::find_if(tables().inputs, [&](const InputEntry& entry) {
    return entry.source == abi::Source::kCopies && entry.anchor == anchor &&
           ir::same(entry.node, label);
  });
  if (found != tables().inputs.end()) return found - tables().inputs.begin();
  return enroll(tables().inputs, {abi::Source::kCopies, label, anchor});
}

Val Context::column_field(int64_t input, size_t offset) {
  const Val columns = batch_field(offsetof(abi::Batch, columns), Type::kPointer);
  const size_t place = static_cast<size_t>(input) * sizeof(abi::Column) + offset;
  const auto [entry, is_new] = column_fields_.try_emplace(place);
  Val& value = entry->second;
  if (is_new) code_.at(batch_start_, [&] { value = field(columns, place, Type::kPointer).get(); });
  return value;
}

Val Context::offsets(int64_t input) { return column_field(input, offsetof(abi::Column, offsets)); }

List Context::list_at(int64_t input, Val recording) {
  const Val first = element(offsets(input), recording, Type::kUnsigned32).get();
  const Val last = element(offsets(input), recording + 1, Type::kUnsigned32).get();
  const Type type = wide() ? Type::kInt64 : Type::kInt32;
  const Val bounds = column_field(input, offsetof(abi::Column, bounds));
  List list{element(bounds, first * 2, type).pointer, last - first, type};
  const abi::Source source = tables().inputs[static_cast<size_t>(input)].source;
  if (!wide() && (source == abi::Source::kStretches || source == abi::Source::kLiteral)) {
    const Val summaries = column_field(input, offsetof(abi::Column, summary));
    list.summary = element(summaries, recording * abi::kSummaryBuckets, Type::kByte).pointer;
  }
  return list;
}

Val Context::buffer(int64_t index) {
  const Val buffers = batch_field(offsetof(abi::Batch, buffers), Type::kPointer);
  return field(buffers, static_cast<size_t>(index) * sizeof(abi::Buffer)).pointer;
}

void Context::begin_recording(Val recording) {
  recording_ = recording;
  recording_start_ = turn_start_ = scope_ = code_.placeholder("recording");
}

void Context::resume_recording() {
  begin_recording(batch_field(offsetof(abi::Batch, recording)));
  published_ = true;
}

List Context::list(int64_t input) {
  const auto [entry, is_new] = lists_.try_emplace(input);
  List& list = entry->second;
  if (is_new) at_recording_start([&] { list = list_at(input, recording_); });
  return list;
}

Context::LastSeek& Context::last_seek(int64_t input) {
  const auto [entry, is_new] = last_seeks_.try_emplace(input);
  if (is_new) {
    at_recording_start([&, &last = entry->second] {
      last = {code_.variable("last.time", Val(0)), code_.variable("last.position", Val(0))};
    });
  }
  return entry->second;
}

Place Context::result(int64_t row) {
  const Val results = batch_field(offsetof(abi::Batch, results), Type::kPointer);
  return element(results, row * batch_field(offsetof(abi::Batch, recordings)) + recording_);
}

Val Context::cells(const ir::Term& term) {
  if (term.is_zero()) return code_.constant(0);
  // Each use has its own entry, as the runtime adds them up to rule out overflow.
  const int64_t index = enroll(tables().constants, term);
  const Val constants = batch_field(offsetof(abi::Batch, constants), Type::kPointer);
  Val value;
  code_.at(batch_start_, [&] { value = element(constants, index).get(); });
  const ir::Number share = term.coefficient(ir::Symbol::end());
  if (share == 0) return value;
  at_recording_start([&] {
    const Val ends = batch_field(offsetof(abi::Batch, ends), Type::kPointer);
    value = value + element(ends, recording_).get() / share.denominator() * share.numerator();
  });
  return value;
}

Place Context::state(const char* name, Val initial) {
  const Place place = code_.variable(name);
  code_.at(scope_, [&] { place.set(initial); });
  return place;
}

void Context::scoped(const Action& emit, Block reset) {
  Block outer = std::exchange(scope_, reset != nullptr ? reset : code_.placeholder("reset"));
  emit();
  scope_ = outer;
}

void Context::afresh(const Action& emit) {
  Block outer = std::exchange(turn_start_, code_.placeholder("turn"));
  scoped(emit, turn_start_);
  turn_start_ = outer;
}

void Context::once(const Action& emit) {
  const Place done = code_.variable("done");
  code_.at(turn_start_, [&] { done.set(0); });
  code_.when(done.get() == 0, [&] {
    scoped(emit);
    done.set(1);
  });
}

}  // namespace qel::codegen
