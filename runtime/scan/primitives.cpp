#include "runtime/scan/frame.h"

namespace qel::scan {

// What scanners call; abi::Primitives says what each does.
struct Primitives {
  static Frame& frame(abi::Batch* batch) { return *static_cast<Frame*>(batch); }
  static size_t index(int64_t number) { return static_cast<size_t>(number); }

  static void grow(abi::Batch* batch, abi::Buffer* buffer, int64_t capacity) {
    std::vector<int64_t>& cells = frame(batch).storage_[index(buffer - batch->buffers)];
    cells.resize(2 * index(capacity));
    buffer->data = cells.data();
    buffer->capacity = std::ssize(cells);
  }

  static int64_t fcfc_seek(abi::Batch* batch, int64_t recording, int64_t input,
                           int64_t anchor_position) {
    return frame(batch).seeks_.next_live(frame(batch).slice_, index(recording), index(input),
                                         static_cast<uint32_t>(anchor_position));
  }

  static int64_t cascade_seek(abi::Batch* batch, int64_t recording, int64_t input, int64_t time) {
    return frame(batch).seeks_.locate(frame(batch).slice_, index(recording), index(input), time);
  }

  static const int64_t* find(abi::Batch* batch, int64_t recording, int64_t input, int64_t time) {
    return frame(batch).copies_[index(input)]->find(frame(batch).slice_, index(recording), time);
  }

  static int64_t read(abi::Batch* batch, int64_t form, int64_t offset, const int64_t* bounds,
                      int64_t intervals, int64_t negated, int64_t literal) {
    Frame& self = frame(batch);
    const size_t rank =
        self.cover_.locate(index(form), offset >> 1, {bounds, 2 * index(intervals)});
    if (rank % 2 == index(negated)) return 0;
    if (literal < 0 || !self.as_circuit_) return 1;
    return self.circuit_.chosen({static_cast<uint32_t>(literal), static_cast<uint32_t>(rank / 2)});
  }

  static int64_t compare(abi::Batch* batch, int64_t form, int64_t offset, int64_t strict) {
    return frame(batch).cover_.is_negative(index(form), offset >> 1, strict != 0) ? 1 : 0;
  }

  static int64_t mark(abi::Batch* batch) {
    return static_cast<int64_t>(frame(batch).cover_.mark());
  }

  static void drop(abi::Batch* batch, int64_t from, int64_t to) {
    frame(batch).cover_.drop(index(from), index(to));
  }

  static int64_t join(abi::Batch* batch, int64_t conjunction, int64_t verdict, int64_t other) {
    return frame(batch).circuit_.join(conjunction != 0, verdict, other);
  }

  static void open_axis(abi::Batch* batch, int64_t depth, int64_t universal) {
    frame(batch).cover_.open_axis(index(depth), universal != 0);
  }

  static int64_t step_axis(abi::Batch* batch, int64_t depth, int64_t verdict) {
    return frame(batch).cover_.step_axis(index(depth), verdict);
  }

  static void open_time(abi::Batch* batch, int64_t time) { frame(batch).cover_.open_time(time); }

  static int64_t step_time(abi::Batch* batch, int64_t verdict) {
    return frame(batch).cover_.step_time(verdict);
  }

  static void push_count(abi::Batch* batch, int64_t count) {
    frame(batch).stack_.emplace_back(true, count);
  }

  static void push_time(abi::Batch* batch, int64_t time) {
    Frame& self = frame(batch);
    self.stack_.emplace_back(time < abi::kFar, seconds_of(time, self.slice_.ticks_per_second));
  }

  static void push_value(abi::Batch* batch, int64_t recording, int64_t value) {
    Frame& self = frame(batch);
    Rational number = self.values_[index(value)];
    if (const abi::Fraction share = self.routine_.values[index(value)].end; share.numerator != 0) {
      number = number + to_rational(share) *
                            seconds_of(batch->ends[recording], self.slice_.ticks_per_second);
    }
    self.stack_.emplace_back(true, std::move(number));
  }

  static const Value* covariate_of(abi::Batch* batch, int64_t recording, int64_t covariate) {
    return frame(batch).covariates_[index(covariate)][frame(batch).slice_.first + index(recording)];
  }

  static void push_covariate(abi::Batch* batch, int64_t recording, int64_t covariate) {
    const Rational* number = std::get_if<Rational>(covariate_of(batch, recording, covariate));
    frame(batch).stack_.push_back(number != nullptr ? Estimate::exactly(*number) : Estimate());
  }

  static void apply(abi::Batch* batch, abi::Arithmetic arithmetic) {
    std::vector<Estimate>& stack = frame(batch).stack_;
    Estimate& left = stack.end()[-2];
    const Estimate& right = stack.back();
    // Most values are exact, and these are most of the arithmetic.
    const bool exact = left.is_exact() && right.is_exact();
    if (exact && arithmetic == abi::Arithmetic::kAdd) {
      left.low = left.low + right.low;
    } else if (exact && arithmetic == abi::Arithmetic::kDivide && !right.low.is_big() &&
               right.low.numerator() > 0) {
      left.low = left.low * Rational(right.low.denominator(), right.low.numerator());
    } else {
      left = combine(left, arithmetic, right);
    }
    stack.pop_back();
  }

  static int64_t encode(abi::Batch* batch, std::optional<bool> verdict) {
    if (verdict) return *verdict ? 1 : 0;
    batch->uncertain = 1;
    return 2;
  }

  static int64_t test(abi::Batch* batch, abi::Comparison comparison) {
    std::vector<Estimate>& stack = frame(batch).stack_;
    const Estimate& left = stack.end()[-2];
    const Estimate& right = stack.back();
    const std::optional<bool> verdict = left.is_exact() && right.is_exact()
                                            ? satisfies(left.low <=> right.low, comparison)
                                            : scan::compare(left, comparison, right);
    stack.pop_back();
    stack.pop_back();
    return encode(batch, verdict);
  }

  static int64_t test_covariate(abi::Batch* batch, int64_t recording, int64_t covariate) {
    const Frame& self = frame(batch);
    return encode(batch, self.binding_.meets(covariate_of(batch, recording, covariate),
                                             self.routine_.covariates[index(covariate)]));
  }
};

const abi::Primitives& primitive_table() {
  using P = Primitives;
  static constexpr abi::Primitives kTable = {.grow = P::grow,
                                             .fcfc_seek = P::fcfc_seek,
                                             .cascade_seek = P::cascade_seek,
                                             .read = P::read,
                                             .compare = P::compare,
                                             .mark = P::mark,
                                             .drop = P::drop,
                                             .join = P::join,
                                             .open_axis = P::open_axis,
                                             .step_axis = P::step_axis,
                                             .open_time = P::open_time,
                                             .step_time = P::step_time,
                                             .push_count = P::push_count,
                                             .push_time = P::push_time,
                                             .push_value = P::push_value,
                                             .push_covariate = P::push_covariate,
                                             .apply = P::apply,
                                             .test = P::test,
                                             .test_covariate = P::test_covariate,
                                             .find = P::find};
  return kTable;
}

}  // namespace qel::scan
