#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "runtime/evidence/cover.h"
#include "runtime/scan/copies.h"
#include "runtime/scan/estimate.h"
#include "runtime/scan/indexed_seeks.h"
#include "runtime/scan/input.h"
#include "runtime/scan/loop_state.h"
#include "runtime/scan/part_memory.h"
#include "runtime/scan/sieve.h"
#include "runtime/vectors/operators.h"

namespace qel::scan {

// One routine, with all that it reads and writes in a call. A thread has its own.
class Frame : private abi::Batch {
 public:
  Frame(const Binding& binding, const abi::Routine& routine, evidence::Budget& budget);
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  void bind(const Slice& slice);
  // For one recording, whose literals are the given wide columns.
  void bind(const Slice& slice, std::span<const abi::Column> literals);
  // Gives a bit for each recording. With `as_circuit`, an evidence routine's verdict is a
  // condition.
  std::span<uint64_t> run(bool as_circuit = false);

  const abi::Routine& routine() const { return routine_; }
  bool met_unknown() const { return uncertain != 0; }
  // A bit for each recording whose verdict is unknown, from a routine that judges criteria.
  std::span<const uint64_t> doubted() const { return {doubts_.data(), (slice_.count + 63) / 64}; }
  int64_t result(size_t index) const { return results_[index]; }
  abi::Buffer& buffer(size_t index) { return buffers_[index]; }
  std::span<const Estimate> measures() const { return stack_; }
  LoopState& loop_state() { return loops_; }
  evidence::Circuit& circuit() { return circuit_; }
  // In seconds, where the last search ended.
  Rational variable(size_t depth) const { return cover_.sample(depth) / slice_.ticks_per_second; }

 private:
  friend struct Kernels;
  friend struct LoopPrimitives;
  friend struct Primitives;

  void bind_times(const Slice& slice, bool wide);
  void scale_constants();
  bool is_still_bound(size_t input) const;

  const Binding& binding_;
  const abi::Routine& routine_;
  const vectors::Operators& vectors_ = vectors::chosen_form();
  Slice slice_;
  abi::Scan scan_ = nullptr;
  bool reads_end_ = false;
  bool same_recordings_ = false;  // as in the slice before, and at the same tick
  std::vector<Input> inputs_;
  std::vector<size_t> twins_;  // for each input, the first that is its twin, or itself
  std::vector<std::unique_ptr<Copies>> copies_;  // for each input; null unless it is of kCopies
  std::vector<abi::Column> columns_;
  std::vector<int64_t> constants_;
  std::vector<Rational> values_;
  std::vector<Cell> ends_;
  std::span<const Cell> stored_ends_;
  std::vector<std::vector<int64_t>> storage_;
  std::vector<abi::Buffer> buffers_;
  std::array<std::vector<int64_t>, 2> scratch_lists_;
  PartMemory parts_;
  LoopState loops_;
  std::vector<uint64_t> verdicts_;
  std::vector<uint64_t> doubts_;
  std::vector<uint32_t> candidates_;
  std::vector<int64_t> results_;
  std::vector<Estimate> stack_;
  std::vector<store::ValueColumn> covariates_;
  IndexedSeeks seeks_;
  Sieve sieve_;
  bool as_circuit_ = false;
  evidence::Circuit circuit_;
  evidence::Cover cover_;
};

const abi::Primitives& primitive_table();
const abi::Kernels& kernel_table();

template <class Visit>
void for_each_bit(std::span<const uint64_t> words, Visit visit) {
  for (size_t word = 0; word < words.size(); ++word) {
    for (uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
      visit(64 * word + static_cast<size_t>(std::countr_zero(bits)));
    }
  }
}

}  // namespace qel::scan
