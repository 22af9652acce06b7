#include "ir/explain.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "ir/explain_loops.h"
#include "ir/print.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

std::string label_name(const Node& label) { return label.op == Op::kWildcard ? "*" : label.name; }

void append_listed(std::string& list, std::string_view separator, const std::string& item) {
  list.append(list.empty() ? "" : separator).append(item);
}

std::string either(const Need& need) {
  std::string labels;
  for (const NodePtr& label : need) append_listed(labels, " or ", label_name(*label));
  return labels;
}

std::string explain_needs(const Routine& routine) {
  std::string text;
  for (const Need& need : routine.needs)
    text += fmt::format("Skips recordings that have no {}.\n", either(need));
  if (!routine.anchors.empty()) {
    text += fmt::format("Anchor: {}, the rarest label that it needs.\n", either(routine.anchors));
  }
  return text;
}

void gather_binders(const NodePtr& node, std::vector<NodePtr>& binders) {
  if (node->op == Op::kExists) binders.push_back(node);
  for (const NodePtr& operand : node->operands) {
    if (operand->quantified) gather_binders(operand, binders);
  }
}

std::string explain_search(const NodePtr& search, const Program& program) {
  std::vector<NodePtr> binders;
  gather_binders(search->operand(), binders);
  std::string names;
  std::string advice;
  for (const NodePtr& binder : binders) {
    const std::string& name = program.variables[binder->variable];
    append_listed(names, ", ", name + " in " + print(binder->range, program));
    if (binder->range.high) continue;
    advice += fmt::format(
        "  {0} has no upper bound, so it may range over the whole night. A bound such as "
        "`{0} <= 10min` would make this cheaper.\n",
        name);
  }
  if (advice.empty()) advice = "  Each variable is bounded; narrower ranges make it cheaper.\n";
  return fmt::format("Needs a search over {}.\n{}", names, advice);
}

std::string explain_cost(const Routine& routine, const Program& program) {
  std::string searches;
  for (const NodePtr& root : routine.roots) {
    for_each_node(root, [&](const NodePtr& node) {
      if (node->op == Op::kSearch) searches += explain_search(node, program);
    });
  }
  const std::string loops = explain_loops(routine);
  if (!loops.empty()) return searches + loops;
  if (searches.empty()) return "All of it runs in linear time, whatever the windows' lengths.\n";
  return searches +
         "The parts outside a search, and the signals that it reads, run in linear time.\n";
}

std::string explain_seeks(const Routine& routine) {
  constexpr std::array kMethods = {"search (summary, then vector compare)",
                                   "search (a walk, as it is rare)", "FCFC from the anchor",
                                   "FCFC from the anchor, whose table holds the stretch", "2DFC"};
  std::map<std::string, Seek> seeks;
  for (const NodePtr& root : routine.roots) {
    for_each_node(root, [&](const NodePtr& node) {
      if (is_label(node) && node->op != Op::kRecorded) seeks[label_name(*node)] = node->seek;
    });
  }
  std::string text;
  for (const auto& [label, seek] : seeks) {
    text += fmt::format("Seeks {} by {}.\n", label, kMethods.at(static_cast<size_t>(seek)));
  }
  return text;
}

}  // namespace

std::string explain(const Plan& plan) {
  const Routine& routine = plan.main_routine();
  std::string text = explain_needs(routine) + explain_cost(routine, plan.program) +
                     explain_seeks(routine) + "Plan:\n";
  for (const NodePtr& root : routine.roots) text += print(root, plan.program);
  return text;
}

}  // namespace qel::ir
