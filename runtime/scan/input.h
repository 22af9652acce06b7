#pragma once

#include <cstdint>
#include <vector>

#include "runtime/scan/any_of.h"
#include "runtime/scan/binding.h"

namespace qel::scan {

// Makes one of a routine's columns. The stored column serves as it is, unless its events must be
// filtered or its times widened; then the slice's part of it is copied.
class Input {
 public:
  Input(const Binding& binding, const abi::Input& input) : binding_(&binding), input_(&input) {}

  // Valid until the next call. A literal reads all of its label.
  abi::Column bind(const Slice& slice, bool wide);
  // Whether an event of the last slice lacked an attribute that a condition reads.
  bool met_unknown() const { return met_unknown_; }
  // Whether the two differ only in what they make of such events.
  bool is_twin_of(const Input& other) const;

 private:
  struct Filter {
    store::ValueColumn attribute;
    std::vector<uint8_t> verdicts;  // by code
  };

  void look_up(const Slice& slice);
  void judge_events(size_t first, size_t last);
  // The offsets of `column` are those of the slice.
  template <class From, class To>
  abi::Column copy(const Slice& slice, const store::Column& column, std::vector<To>& bounds);
  abi::Column tell_time(const Slice& slice);

  const Binding* binding_;
  const abi::Input* input_;
  const store::Segment* segment_ = nullptr;
  std::string_view label_;
  store::Column stored_;
  std::optional<AnyOf> any_of_;
  std::vector<Filter> filters_;
  std::vector<uint8_t> kept_;  // for each event of the slice
  bool met_unknown_ = false;
  std::vector<uint32_t> offsets_;
  std::vector<int32_t> narrow_;
  std::vector<int64_t> wide_;
};

}  // namespace qel::scan
