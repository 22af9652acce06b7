#include "ir/criteria.h"

namespace qel::ir {

std::vector<NodePtr> conjuncts_of(const NodePtr& formula) {
  return formula->op == Op::kAnd ? formula->operands : std::vector{formula};
}

bool is_one_test(const NodePtr& formula) {
  if (formula->op == Op::kNot) return is_one_test(formula->operand());
  return formula->op == Op::kTest || formula->op == Op::kTextTest;
}

NodePtr tested_measure(const NodePtr& criterion) {
  NodePtr measure;
  for (const NodePtr& test : conjuncts_of(criterion)) {
    if (test->op != Op::kTest) return nullptr;
    for (const NodePtr& side : test->operands) {
      if (side->op == Op::kValue) continue;
      if (measure && !same(measure, side)) return nullptr;
      measure = side;
    }
  }
  return measure;
}

}  // namespace qel::ir
