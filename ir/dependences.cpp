#include "ir/dependences.h"

#include <algorithm>
#include <utility>

namespace qel::ir {
namespace {

// How the formula around a node uses it.
enum class Place : uint8_t { kAffirmed, kNegated, kTimed, kMeasured };

bool reads_end(const Node& node) {
  const auto has_end = [](const Term& term) { return term.coefficient(Symbol::end()) != 0; };
  return has_end(node.term) || has_end(node.range.low) ||
         (node.range.high && has_end(*node.range.high)) ||
         std::ranges::any_of(node.values, has_end);
}

bool keeps_sign(Op op) {
  constexpr Op kMonotone[] = {Op::kAnd,    Op::kOr,     Op::kShift,  Op::kWithin,
                              Op::kExists, Op::kOnset,  Op::kOffset, Op::kHolds,
                              Op::kRuns,   Op::kEvents, Op::kNarrow, Op::kLasting};
  return std::ranges::find(kMonotone, op) != std::end(kMonotone);
}

Place place_of_operands(const Node& node, Place place) {
  if (node.op == Op::kNot) {
    if (place == Place::kAffirmed) return Place::kNegated;
    return place == Place::kNegated ? Place::kAffirmed : place;
  }
  if (!keeps_sign(node.op)) return Place::kMeasured;
  // These join events into stretches.
  const bool merges = node.op == Op::kHolds || node.op == Op::kRuns;
  return merges && place == Place::kMeasured ? Place::kTimed : place;
}

class DependenceFinder {
 public:
  void visit(const NodePtr& node, Place place) {
    if (!visited_.emplace(node.get(), place).second) return;
    if (reads_end(*node) || (node->op == Op::kRecorded && place == Place::kNegated)) {
      found.insert({DependsOn::kLength});
    }
    if (node->op == Op::kLabel || node->op == Op::kWildcard) {
      add_label(*node, place == Place::kAffirmed ? DependsOn::kPresence : DependsOn::kAbsence);
    }
    if (node->op == Op::kEvents && place == Place::kMeasured) {
      add_label(*node->operand(), DependsOn::kCount);
    }
    if (node->op == Op::kCovariate) found.insert({DependsOn::kNumber, node->name});
    if (node->op == Op::kTextTest) found.insert({DependsOn::kValue, node->name});
    for (const NodePtr& operand : node->operands) visit(operand, place_of_operands(*node, place));
  }

  std::set<Dependence> found;

 private:
  void add_label(const Node& label, DependsOn what) {
    if (label.op == Op::kWildcard) {
      found.insert({what});
    } else if (label.name == "recording") {
      found.insert({DependsOn::kLength});
    } else {
      found.insert({what, label.name});
    }
  }

  std::set<std::pair<const Node*, Place>> visited_;
};

}  // namespace

std::set<Dependence> dependences_of(const Program& program) {
  DependenceFinder finder;
  if (program.formula) finder.visit(program.formula, Place::kAffirmed);
  if (program.each) {
    finder.visit(program.each->set, Place::kMeasured);
    finder.visit(program.each->condition, Place::kMeasured);
  }
  for (const Named& measure : program.measures) {
    if (measure.node->op == Op::kCovariate) {
      finder.found.insert({DependsOn::kValue, measure.node->name});  // a column prints a text too
    } else {
      finder.visit(measure.node, Place::kMeasured);
    }
  }
  return std::move(finder.found);
}

}  // namespace qel::ir
