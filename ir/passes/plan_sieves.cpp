#include "ir/passes/plan_sieves.h"

#include "ir/passes/plan_seeks.h"
#include "ir/passes/sightings.h"
#include "ir/passes/sure_intervals.h"

namespace qel::ir {

void plan_sieves(Routine& routine) {
  const bool is_cohort =
      routine.purpose == Purpose::kCohort || routine.purpose == Purpose::kAnchored;
  if (!is_cohort || routine.judges_each) return;
  for (const Step& step : routine.criteria.front()) {
    const size_t root = step.hopeful.value_or(step.sure);
    const NodePtr& formula = routine.roots[root];
    if (!reads_copies(formula)) continue;
    std::vector<Sieve> sieves;
    bool decides = false;
    for (const NodePtr& anchor : routine.anchors) {
      Sieve& sieve = sieves.emplace_back(necessary_sieve(formula, routine.anchors, anchor));
      sieve.root = root;
      if (routine.roots.size() == 1)
        sieve.sufficient = sufficient_tests(formula, routine.anchors, anchor);
      decides |= !sieve.necessary.empty() || !sieve.sufficient.empty();
    }
    if (!decides) continue;
    routine.sieves = std::move(sieves);
    return;
  }
}

}  // namespace qel::ir
