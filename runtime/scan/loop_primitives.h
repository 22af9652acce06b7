#pragma once

#include "runtime/scan/frame.h"

namespace qel::scan {

// What the functions of abi::LoopPrimitives share. That struct says what each of them does.
struct LoopPrimitives {
  using Batch = abi::Batch;
  using Events = abi::Events;
  using Slot = LoopState::Slot;

  static Frame& frame(Batch* batch) { return *static_cast<Frame*>(batch); }
  static LoopState& state(Batch* batch) { return frame(batch).loops_; }
  static std::vector<Estimate>& stack(Batch* batch) { return frame(batch).stack_; }
  static const Binding& binding(Batch* batch) { return frame(batch).binding_; }
  static const Slice& slice(Batch* batch) { return frame(batch).slice_; }
  static int64_t ticks(Batch* batch) { return slice(batch).ticks_per_second; }
  static events::EventSet& own(Events* set) { return *static_cast<events::EventSet*>(set); }
  static events::Stretches& own(abi::Stretches* list) {
    return *static_cast<events::Stretches*>(list);
  }
  static const Value* own(const abi::Stored* value) {
    return reinterpret_cast<const Value*>(value);
  }
  static const abi::Stored* opaque(const Value* value) {
    return reinterpret_cast<const abi::Stored*>(value);
  }
  static size_t index(int64_t number) { return static_cast<size_t>(number); }

  static Estimate popped(Batch* batch) {
    Estimate top = std::move(stack(batch).back());
    stack(batch).pop_back();
    return top;
  }

  static void push_known(Batch* batch, std::optional<Rational> value) {
    stack(batch).push_back(value ? Estimate::exactly(*std::move(value)) : Estimate());
  }

  static void miss(Batch* batch) { ++state(batch).missed; }
};

void add_set_primitives(abi::LoopPrimitives& table);
void add_measure_primitives(abi::LoopPrimitives& table);
void add_value_primitives(abi::LoopPrimitives& table);

inline const abi::LoopPrimitives& loop_primitive_table() {
  static const abi::LoopPrimitives table = [] {
    abi::LoopPrimitives all{};
    add_set_primitives(all);
    add_measure_primitives(all);
    add_value_primitives(all);
    return all;
  }();
  return table;
}

}  // namespace qel::scan
