#include "codegen/routine.h"

#include "codegen/buffers.h"
#include "codegen/candidates.h"
#include "codegen/criteria.h"
#include "codegen/lists.h"
#include "codegen/searches.h"
#include "codegen/signals.h"
#include "ir/print.h"

namespace qel::codegen {
namespace {

// Into the buffer of that number, after what it has if `keep`.
void write_intervals(Context& context, size_t root, bool keep) {
  const ir::NodePtr& formula = context.routine().roots[root];
  const Listing out{.in_buffer = true, .index = static_cast<int64_t>(root)};
  if (!is_listed(formula->op == ir::Op::kNot ? formula->operand() : formula)) {
    fill_buffer(context, out.index, keep,
                [&](const Sink& sink) { stream(context, formula, false, sink); });
  } else if (const Listing listing = make_listing(context, formula); keep) {
    QEL_KERNEL(context, append, out.name(), listing.name());
  } else {
    QEL_KERNEL(context, copy, out.name(), listing.name());
  }
}

// Gives the recording's verdict.
Val scan_recording(Context& context) {
  const ir::Routine& routine = context.routine();
  const Val observation = context.batch_field(offsetof(abi::Batch, observation));
  switch (routine.purpose) {
    case ir::Purpose::kCohort:
    case ir::Purpose::kAnchored:
    case ir::Purpose::kPresence:
    case ir::Purpose::kSession:
    case ir::Purpose::kMeasures: return judge_criteria(context);
    case ir::Purpose::kIntervals:
    case ir::Purpose::kDoubtAnywhere: {
      const Place size = field(context.buffer(0), offsetof(abi::Buffer, size));
      const Val before = size.get();
      write_intervals(context, 0, true);
      const Val after = size.get();
      context.result(0).set(before);
      context.result(1).set(after);
      return after > before;
    }
    case ir::Purpose::kAtoms:
      for (size_t i = 0; i < routine.roots.size(); ++i) write_intervals(context, i, false);
      return context.code().truth(true);
    case ir::Purpose::kEvidence:
      context.result(0).set(
          decide_search(context, routine.roots.front(), false, observation).verdict);
      return context.result(0).get() != 0;
    case ir::Purpose::kDoubt:
    case ir::Purpose::kCertify: break;
  }
  return holds_at(context, routine.roots.front(), false, observation);
}

// Whether having what the routine needs is all that it asks of a recording.
bool needs_decide(const ir::Routine& routine) {
  return (routine.purpose == ir::Purpose::kCohort || routine.purpose == ir::Purpose::kPresence) &&
         !routine.judges_each && routine.roots.size() == 1 &&
         routine.roots.front()->op == ir::Op::kTrue;
}

}  // namespace

std::string emit_routine(const Unit& unit, ModuleCode& module, const ir::Routine& routine) {
  std::string symbol =
      std::string(ir::name_of(routine.purpose)) + (module.wide ? ".wide" : ".narrow");
  if (const int earlier = module.routines[routine.purpose]++; earlier > 0)
    symbol += '.' + std::to_string(earlier);
  Context context(unit.add_function(symbol), module, routine);
  const auto scan = [&] { return scan_recording(context); };
  if (!unit.optimized) {
    scan_one_by_one(context, scan);
  } else {
    mark_candidates(context);
    if (!needs_decide(routine)) scan_candidates(context, scan);
  }
  context.code().finish();
  return symbol;
}

}  // namespace qel::codegen
