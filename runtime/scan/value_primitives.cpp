// The primitives of loops that read stored values, and write the rows of a table of events.
#include "runtime/scan/loop_primitives.h"

namespace qel::scan {
namespace {

struct ValuePrimitives : LoopPrimitives {
  static const abi::Stored* attribute(Batch* batch, int64_t slot, Events* set, int64_t position,
                                      const char* name) {
    if (position == abi::kNoValue) return nullptr;
    LoopState& loops = state(batch);
    const abi::Event& event = set->data[position];
    const Value* value =
        name != nullptr ? loops.attribute(loops.slot(slot), event, name) : loops.label(event);
    if (value == nullptr) miss(batch);
    return opaque(value);
  }

  static const abi::Stored* covariate(Batch* batch, int64_t slot, const char* name) {
    return opaque(state(batch).covariate(state(batch).slot(slot), name));
  }

  static const abi::Stored* text(Batch* batch, int64_t slot, const char* characters) {
    std::optional<Value>& value = state(batch).slot(slot).value;
    if (!value) value = std::string(characters);
    return opaque(&*value);
  }

  static void push_stored(Batch* batch, const abi::Stored* value) {
    const Rational* number = std::get_if<Rational>(own(value));
    if (value != nullptr && number == nullptr) miss(batch);
    push_known(batch, number != nullptr ? std::optional(*number) : std::nullopt);
  }

  static int64_t alike(Batch* batch, const char* name, const abi::Stored* a,
                       abi::Comparison comparison, const abi::Stored* b) {
    if (a == nullptr || b == nullptr) {
      batch->uncertain = 1;
      return 2;
    }
    const std::string text = spelling_of(*own(b));
    return binding(batch).meets(
               own(a), {.name = name, .comparison = comparison, .text = text.c_str()}) == true
               ? 1
               : 0;
  }

  static void add_row(Batch* batch, const abi::Event* event) {
    state(batch).rows.events.push_back({static_cast<uint32_t>(state(batch).recording()),
                                        {event->start, event->end},
                                        ticks(batch)});
  }

  static void add_field(Batch* batch) {
    Estimate value = popped(batch);
    state(batch).rows.fields.push_back(value.is_exact() ? std::optional(std::move(value.low))
                                                        : std::nullopt);
    state(batch).rows.texts.push_back(nullptr);
  }

  static void add_stored_field(Batch* batch, const abi::Stored* value) {
    const Rational* number = std::get_if<Rational>(own(value));
    state(batch).rows.fields.push_back(number != nullptr ? std::optional(*number) : std::nullopt);
    state(batch).rows.texts.push_back(std::get_if<std::string>(own(value)));
  }
};

}  // namespace

void add_value_primitives(abi::LoopPrimitives& table) {
  table.attribute = ValuePrimitives::attribute;
  table.covariate = ValuePrimitives::covariate;
  table.text = ValuePrimitives::text;
  table.push_stored = ValuePrimitives::push_stored;
  table.alike = ValuePrimitives::alike;
  table.add_row = ValuePrimitives::add_row;
  table.add_field = ValuePrimitives::add_field;
  table.add_stored_field = ValuePrimitives::add_stored_field;
}

}  // namespace qel::scan
