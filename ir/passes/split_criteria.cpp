#include "ir/passes/split_criteria.h"

#include <map>

#include "ir/build.h"
#include "ir/criteria.h"
#include "ir/passes/fit_database.h"
#include "ir/passes/plan_merges.h"
#include "ir/unknowns.h"

namespace qel::ir {

std::vector<NodePtr> split_into_steps(const NodePtr& criterion, const Statistics& statistics) {
  std::multimap<std::pair<bool, double>, NodePtr> ranked;
  const auto add = [&](const NodePtr& step) {
    ranked.insert({{step->quantified, stretches_read(step, statistics)}, step});
  };
  std::vector<NodePtr> certain;
  for (const NodePtr& conjunct : conjuncts_of(criterion)) {
    if (is_one_test(conjunct) || may_be_unknown(fit_database(conjunct, statistics))) {
      add(conjunct);
    } else {
      certain.push_back(conjunct);
    }
  }
  if (!certain.empty()) add(all_of(certain));
  std::vector<NodePtr> steps;
  steps.reserve(ranked.size());
  for (auto& entry : ranked) steps.push_back(std::move(entry.second));
  return steps;
}

}  // namespace qel::ir
