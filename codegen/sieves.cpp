#include "codegen/sieves.h"

namespace qel::codegen {
namespace {

void sift_by(Context& context, const ir::Sieve& sieve, const ir::Sieve::Test& test,
             bool sufficient) {
  using Bound = ir::Sieve::Bound;
  const int64_t anchor = context.input(sieve.anchor);
  const auto number_of = [&](const Bound& bound) -> int64_t {
    if (!bound.label) return -1;
    const bool is_copy = bound.kind < Bound::kGapStart && bound.label->seek == ir::Seek::kCopy;
    return 4 * (is_copy ? context.copies_input(bound.label, anchor) : context.input(bound.label)) +
           bound.kind;
  };
  const Val observation = context.batch_field(offsetof(abi::Batch, observation));
  for (const ir::Sieve::Comparison& one : test) {
    Val cells = context.cells(one.limit.seconds) + one.limit.cells;
    if (one.left.kind == Bound::kObservation) cells = cells - observation;
    if (one.right.kind == Bound::kObservation) cells = cells + observation;
    QEL_CALL(context, require, number_of(one.left), number_of(one.right), cells);
  }
  QEL_CALL(context, sift, anchor, int64_t{sufficient});
}

}  // namespace

Val sift_candidates(Context& context) {
  for (const ir::Sieve& sieve : context.routine().sieves) {
    for (const ir::Sieve::Test& test : sieve.sufficient) sift_by(context, sieve, test, true);
    sift_by(context, sieve, sieve.necessary, false);
  }
  return QEL_CALL(context, list_undecided);
}

}  // namespace qel::codegen
