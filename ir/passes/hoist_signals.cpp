#include "ir/passes/hoist_signals.h"

#include <bit>
#include <map>

#include "ir/build.h"
#include "ir/loops.h"
#include "ir/rewrite.h"

namespace qel::ir {
namespace {

// How many of the loops around it the node must stay inside.
uint32_t loops_needed(const NodePtr& node) {
  return static_cast<uint32_t>(std::bit_width(node->free_events));
}

bool can_be_listed(const NodePtr& formula) { return formula->is_closed() && !formula->quantified; }

NodePtr hoist(const NodePtr& node, uint32_t loops);

NodePtr hoist_junction(const NodePtr& junction, uint32_t loops) {
  std::vector<NodePtr> operands;
  std::map<uint32_t, std::vector<NodePtr>> invariant;
  for (const NodePtr& operand : junction->operands) {
    if (can_be_listed(operand) && loops_needed(operand) < loops) {
      invariant[loops_needed(operand)].push_back(operand);
    } else {
      operands.push_back(hoist(operand, loops));
    }
  }
  const auto join = junction->op == Op::kAnd ? all_of : any_of;
  for (const auto& [needed, parts] : invariant) operands.push_back(hoist(join(parts), loops));
  return join(operands);
}

// The node will be worked out inside so many loops.
NodePtr hoist(const NodePtr& node, uint32_t loops) {
  const Op op = node->op;
  if (node->operands.empty() &&
      (loops == 0 || !is_formula(op) || op == Op::kTrue || op == Op::kFalse))
    return node;
  if (op == Op::kEvents) return node;
  if (is_formula(op) && op != Op::kNot && can_be_listed(node) && loops_needed(node) < loops) {
    return unary(Op::kHoisted, hoist(node, loops_needed(node)));
  }
  if (loops > 0 && (op == Op::kAnd || op == Op::kOr)) return hoist_junction(node, loops);
  if (!is_formula(op) && op != Op::kReadings) loops = std::min(loops, loops_needed(node));
  std::vector<NodePtr> operands = node->operands;
  for (size_t i = 0; i < operands.size(); ++i) {
    operands[i] = hoist(operands[i], is_in_turn(*node, i) ? node->variable + 1 : loops);
  }
  return with_operands(node, std::move(operands));
}

}  // namespace

NodePtr hoist_signals(const NodePtr& node) { return hoist(node, 0); }

}  // namespace qel::ir
