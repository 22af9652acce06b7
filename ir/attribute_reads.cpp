#include "ir/attribute_reads.h"

#include <algorithm>
#include <map>

#include "ir/loops.h"

namespace qel::ir {
namespace {

void add_scored_labels(const NodePtr& set, std::set<std::string>& labels) {
  if (set->op == Op::kEvents) {
    labels.insert(set->operand()->name);
  } else if (set->op == Op::kMerge) {
    for (const NodePtr& operand : set->operands) add_scored_labels(operand, labels);
  } else if (set->op != Op::kRuns && set->op != Op::kGroup) {
    add_scored_labels(set->operand(), labels);
  }
}

class ReadFinder {
 public:
  void visit(const NodePtr& node) {
    for (const Condition& condition : node->conditions) add(condition, node);
    const bool compares_text = node->op == Op::kAlike && node->operand(1)->op == Op::kText;
    const NodePtr& read = compares_text ? node->operand(0) : node;
    if (read->op == Op::kAttribute && read->aspect == Aspect::kStored) {
      add({.attribute = read->name,
           .text = compares_text ? std::optional(node->operand(1)->text) : std::nullopt},
          sets[loop_of(read->operand())]);
    }
    for (size_t i = 0; i < node->operands.size(); ++i) {
      if (is_in_turn(*node, i)) sets[node->variable] = node->operand();
      visit(node->operand(i));
    }
  }

  std::map<uint32_t, NodePtr> sets;  // of each loop
  std::vector<AttributeRead> reads;

 private:
  void add(const Condition& condition, const NodePtr& set) {
    AttributeRead read{condition};
    add_scored_labels(set, read.labels);
    const auto repeats = [&](const AttributeRead& other) {
      return other.condition == condition && other.labels == read.labels;
    };
    // `size` is worked out for runs, so the database need not have it.
    if (condition.attribute != "size" && std::ranges::none_of(reads, repeats))
      reads.push_back(std::move(read));
  }
};

}  // namespace

std::vector<AttributeRead> attribute_reads(const Program& program) {
  ReadFinder finder;
  for (const NodePtr& root : program.roots()) {
    if (program.each) finder.sets[0] = program.each->set;
    finder.visit(root);
  }
  return std::move(finder.reads);
}

}  // namespace qel::ir
