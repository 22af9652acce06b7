#include "runtime/scan/frame.h"

#include <algorithm>

#include "runtime/scan/loop_primitives.h"

namespace qel::scan {

static_assert(abi::kFar == kFarCell && abi::kInfinite == 2 * kFarCell);
static_assert(abi::kSummaryBuckets == store::kSummaryBuckets);

Frame::Frame(const Binding& binding, const abi::Routine& routine, evidence::Budget& budget)
    : abi::Batch{&primitive_table()},
      binding_(binding),
      routine_(routine),
      columns_(static_cast<size_t>(routine.inputs.size)),
      storage_(static_cast<size_t>(routine.buffers), std::vector<int64_t>(32)),
      parts_(binding.module().has_wildcard != 0),
      loops_(slice_, recording, budget),
      seeks_(routine),
      circuit_(budget),
      cover_(budget, circuit_) {
  for (const abi::Input& described : routine.inputs) {
    const Input input(binding, described);
    const auto twin =
        std::ranges::find_if(inputs_, [&](const Input& i) { return input.is_twin_of(i); });
    twins_.push_back(static_cast<size_t>(twin - inputs_.begin()));
    inputs_.push_back(input);
    copies_.push_back(described.source == abi::Source::kCopies
                          ? std::make_unique<Copies>(
                                described, routine.inputs[static_cast<size_t>(described.anchor)])
                          : nullptr);
  }
  for (std::vector<int64_t>& cells : storage_)
    buffers_.push_back({cells.data(), 0, std::ssize(cells)});
  for (const abi::Term& term : routine.values) values_.push_back(binding.value_of(term));
  for (const abi::Form& form : routine.forms)
    cover_.add_form(form.coefficients, to_rational(form.scale));
  const auto has_end = [](const abi::Term& term) { return term.end.numerator != 0; };
  reads_end_ = std::ranges::any_of(routine.constants, has_end) ||
               std::ranges::any_of(routine.values, has_end);
  kernels = &kernel_table();
  loops = &loop_primitive_table();
  columns = columns_.data();
  buffers = buffers_.data();
}

// No time that the scanner computes exceeds the last cell plus all constants, which must fit.
void Frame::scale_constants() {
  const Rational last = multiply_ticks(slice_.segment->last_cell() + 1, slice_.refinement());
  Rational reach = last;
  const auto add_to_reach = [&](const Rational& cells) {
    reach = reach + std::max(cells, -cells).floor();
    if (reach >= 4 * kCellLimit) refuse_overflow();
  };
  const auto cells_of = [&](const Rational& seconds) {
    const Rational cells = (seconds * (2 * slice_.ticks_per_second)).reduced();
    add_to_reach(cells);
    return cells.numerator();
  };
  observation = cells_of(binding_.observation());
  constants_.clear();
  for (const abi::Term& term : routine_.constants) {
    constants_.push_back(cells_of(binding_.value_of(term)));
    add_to_reach(last * to_rational(term.end));
  }
  constants = constants_.data();
}

void Frame::bind_times(const Slice& slice, bool wide) {
  const abi::Scan scan = wide ? routine_.wide : routine_.narrow;
  if (scan == nullptr) throw InputError("this scanner was compiled for another database");
  const bool new_segment = slice.segment != slice_.segment;
  const bool new_tick = slice.ticks_per_second != slice_.ticks_per_second;
  same_recordings_ = !new_segment && !new_tick && scan == scan_ && slice.first == slice_.first &&
                     slice.count == slice_.count;
  if (same_recordings_) {
    slice_.wildcard = slice.wildcard;
    return;
  }
  scan_ = scan;
  slice_ = slice;
  if (new_segment || new_tick) scale_constants();
  if (new_segment) {
    if (reads_end_) stored_ends_ = slice.segment->ends();
    summary_shift = slice.segment->summary_shift();
    covariates_.clear();
    for (const abi::Condition& covariate : routine_.covariates) {
      covariates_.push_back(slice.segment->covariate(covariate.name));
    }
  }
  ends = reads_end_ ? stored_ends_.data() + slice.first : nullptr;
  if (reads_end_ && slice.ticks_per_second != slice.segment->ticks_per_second()) {
    ends_.assign(ends, ends + slice.count);
    for (Cell& end : ends_) end = refine(end, slice.refinement());
    ends = ends_.data();
  }
  if (candidates_.size() < slice.count) {
    candidates_.resize(slice.count);
    verdicts_.resize(slice.count / 64 + 1);
    doubts_.resize(verdicts_.size());
    results_.resize(slice.count * std::max({size_t{2}, static_cast<size_t>(routine_.traces.size),
                                            binding_.criteria().size()}));
    doubts = doubts_.data();
    candidates = candidates_.data();
    verdicts = verdicts_.data();
    results = results_.data();
  }
  recordings = static_cast<int64_t>(slice.count);
  uncertain = 0;
}

bool Frame::is_still_bound(size_t input) const {
  return same_recordings_ && routine_.inputs[input].label != nullptr;
}

void Frame::bind(const Slice& slice) {
  const bool wide = routine_.narrow == nullptr || slice.segment->wide() || slice.refinement() > 1;
  bind_times(slice, wide);
  for (size_t i = 0; i < inputs_.size(); ++i) {
    if (copies_[i]) continue;
    // An FCFC table belongs to the anchor too, which may be the wildcard.
    if (is_still_bound(i) && routine_.inputs[i].anchor < 0) continue;
    if (twins_[i] != i && !inputs_[twins_[i]].met_unknown()) {
      columns_[i] = columns_[twins_[i]];
      continue;
    }
    columns_[i] = inputs_[i].bind(slice, wide);
    if (!wide && routine_.inputs[i].anchor >= 0) seeks_.attach_table(slice, i, columns_[i]);
    if (inputs_[i].met_unknown()) uncertain = 1;
  }
  for (size_t i = 0; i < inputs_.size(); ++i) {
    if (!copies_[i] || is_still_bound(i)) continue;
    columns_[i] =
        copies_[i]->bind(slice, wide, columns_[static_cast<size_t>(routine_.inputs[i].anchor)]);
  }
}

void Frame::bind(const Slice& slice, std::span<const abi::Column> literals) {
  bind_times(slice, true);
  for (size_t i = 0; i < inputs_.size(); ++i) {
    const abi::Input& input = routine_.inputs[i];
    if (input.source == abi::Source::kLiteral) {
      columns_[i] = literals[static_cast<size_t>(input.literal)];
    } else if (!is_still_bound(i)) {
      columns_[i] = inputs_[i].bind(slice, true);
      if (inputs_[i].met_unknown()) uncertain = 1;
    }
  }
}

std::span<uint64_t> Frame::run(bool as_circuit) {
  as_circuit_ = as_circuit;
  if (as_circuit) circuit_.clear();
  stack_.clear();
  loops_.begin_scan();
  sieve_.begin_scan(scan_ == routine_.wide, slice_.segment->last_cell() * slice_.refinement());
  parts_.begin_scan(same_recordings_);
  if (binding_.may_doubt()) std::ranges::fill(doubts_, 0);
  scan_(this);
  verdicts_[slice_.count / 64] &= (uint64_t{1} << (slice_.count % 64)) - 1;
  return {verdicts_.data(), (slice_.count + 63) / 64};
}

}  // namespace qel::scan
