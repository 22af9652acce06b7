#include "codegen/functions.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "codegen/parts.h"
#include "codegen/routine.h"
#include "ir/loops.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

using Parts = std::map<uint32_t, ir::NodePtr>;

void gather_parts(const ir::NodePtr& node, Parts& parts) {
  if (node->op == ir::Op::kShared && !parts.emplace(node->variable, node).second) return;
  for (const ir::NodePtr& operand : node->operands) gather_parts(operand, parts);
}

bool has_operator(const ir::Routine& routine, ir::Op op) {
  return std::ranges::any_of(routine.roots,
                             [&](const ir::NodePtr& root) { return ir::contains(root, op); });
}

bool may_refine(const ir::Routine& routine) {
  return has_operator(routine, ir::Op::kSearch) ||
         std::ranges::any_of(routine.roots, ir::may_need_finer_tick);
}

bool is_needed(const ir::Routine& routine, Widths widths, bool wide) {
  // These read or make 64-bit lists anyway.
  const bool only_wide = may_refine(routine) || has_operator(routine, ir::Op::kClock) ||
                         routine.purpose == ir::Purpose::kAtoms;
  if (!wide) return widths.narrow && !only_wide;
  return widths.wide || only_wide || !widths.narrow || routine.purpose == ir::Purpose::kCertify;
}

void emit_width(const ir::Plan& plan, Widths widths, bool wide, Units& units,
                std::vector<Scans>& scans) {
  std::vector<size_t> needed;
  Parts all;
  Parts called;
  ModuleCode module{.wide = wide};
  // The first buffers carry results.
  module.tables.buffers = std::max<int64_t>(1, std::ssize(plan.literals));
  for (size_t i = 0; i < plan.routines.size(); ++i) {
    if (is_needed(plan.routines[i], widths, wide)) needed.push_back(i);
    for (const ir::NodePtr& root : plan.routines[i].roots) {
      gather_parts(root, all);
      if (!needed.empty() && needed.back() == i) gather_parts(root, called);
    }
  }
  if (needed.empty()) return;
  // A part that is not called is emitted and thrown away, so that both widths number alike.
  std::optional<Unit> unused;
  for (const auto& [number, part] : all) {
    if (!called.contains(number) && !unused) unused.emplace(false);
    emit_part(called.contains(number) ? units.place(forecast(part->operands, false)) : *unused,
              module, part);
  }
  const Tables of_parts = module.tables;
  for (const size_t i : needed) {
    const ir::Routine& routine = plan.routines[i];
    (wide ? scans[i].wide : scans[i].narrow) = emit_routine(
        units.place(forecast(routine.roots, !routine.anchors.empty())), module, routine);
    scans[i].tables = std::exchange(module.tables, of_parts);
  }
}

}  // namespace

std::vector<Scans> emit_functions(const ir::Plan& plan, Widths widths, Units& units) {
  std::vector<Scans> scans;
  scans.reserve(plan.routines.size());
  for (const ir::Routine& routine : plan.routines)
    scans.push_back({routine.purpose, may_refine(routine)});
  for (const bool wide : {false, true}) emit_width(plan, widths, wide, units, scans);
  return scans;
}

}  // namespace qel::codegen
