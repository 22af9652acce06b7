#include "codegen/effort.h"

#include <algorithm>

#include "codegen/lists.h"
#include "ir/passes/plan_merges.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

// About how many intervals or events the node has in a recording.
double flow_of(const ir::NodePtr& node) {
  if (node->operands.empty()) return node->stretches;
  const bool led_by_rarest = node->op == ir::Op::kAnd || node->op == ir::Op::kUntil;
  double flow = flow_of(node->operand());
  if (node->op == ir::Op::kNarrow) return flow;
  for (const ir::NodePtr& operand : std::span(node->operands).subspan(1)) {
    if (!led_by_rarest) {
      flow += flow_of(operand);
    } else if (const double other = flow_of(operand); other > 0) {
      flow = flow > 0 ? std::min(flow, other) : other;
    }
  }
  return flow;
}

bool is_fused(const ir::NodePtr& node) {
  if (ir::needs_loop(*node)) return true;
  if (node->op == ir::Op::kNarrow) return !node->merged;
  return ir::is_formula(node->op) && node->op != ir::Op::kNot && !is_listed(node) &&
         !ir::is_timeless(node);
}

// Operators in loops of generated code, and those that are just a call.
struct Census {
  double fused = 0;
  double calls = 0;
  double steps = 0;  // of the fused ones, in a recording

  // The node is asked `asked` times, or not from a loop if that is 0.
  void add(const ir::NodePtr& node, double asked) {
    const bool loops = is_fused(node);
    if (loops && asked == 0) asked = 1 + flow_of(ir::is_loop(node->op) ? node->operand() : node);
    if (node->op != ir::Op::kNot) {
      (asked > 0 ? fused : calls) += 1;
      steps += asked;
      if (!loops) asked = 0;
    }
    if (node->op == ir::Op::kShared) return;
    for (const ir::NodePtr& operand : node->operands) add(operand, asked);
  }
};

}  // namespace

Forecast forecast(std::span<const ir::NodePtr> roots) {
  // Measured on a 2 GHz Xeon.
  constexpr double kSavedNsPerStep = 3;
  constexpr double kQuickMsPerFused = 0.25;
  constexpr double kQuickMsPerCall = 0.02;
  constexpr double kOptimizingFactor = 10;
  constexpr double kFusedThatDoubleIt = 100;  // optimising takes quadratic time
  Census census;
  for (const ir::NodePtr& root : roots) census.add(root, 0);
  const double quick = 0.2 + kQuickMsPerFused * census.fused + kQuickMsPerCall * census.calls;
  return {.quick_ms = quick,
          .optimized_ms = kOptimizingFactor * quick * (1 + census.fused / kFusedThatDoubleIt),
          .saved_ns = kSavedNsPerStep * census.steps};
}

Forecast forecast(const ir::Routine& routine) {
  constexpr double kSavedNsBySkipping = 10;
  constexpr double kShareLeftBySieve = 0.2;
  constexpr double kShareNotRuledOut = 0.5;
  constexpr double kShareThatPassesAStep = 0.7;
  Forecast whole = forecast(routine.roots);
  // A step is reached only by the recordings that passed those before it.
  for (const std::vector<ir::Step>& steps : routine.criteria) {
    double reached = 1;
    for (const ir::Step& step : steps) {
      whole.saved_ns -= (1 - reached) * forecast({&routine.roots[step.sure], 1}).saved_ns;
      reached *= kShareThatPassesAStep;
    }
  }
  if (!routine.sieves.empty()) {
    whole.saved_ns *=
        routine.sieves.front().sufficient.empty() ? kShareNotRuledOut : kShareLeftBySieve;
  } else if (!routine.anchors.empty()) {
    whole.saved_ns += kSavedNsBySkipping;
  }
  return whole;
}

}  // namespace qel::codegen
