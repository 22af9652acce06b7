#include "ir/passes/plan_sieves.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/passes/plan_seeks.h"
#include "ir/passes/sure_intervals.h"

namespace qel::ir {
namespace {

// Wherever a formula holds, one of the labels holds from `earliest` to `latest` seconds later.
struct Sighting {
  Need labels;
  Term earliest;
  Term latest;
};

std::vector<Sighting> sightings_of(const NodePtr& node, bool negated);

std::vector<Sighting> delayed(const NodePtr& operand, bool negated, const Term& least,
                              const Term& most) {
  for (const Term& term : {least, most}) {
    if (!term.is_closed() || term.mentions(Symbol::end())) return {};
  }
  std::vector<Sighting> sightings = sightings_of(operand, negated);
  for (Sighting& one : sightings) one = {one.labels, one.earliest + least, one.latest + most};
  return sightings;
}

std::vector<Sighting> sightings_of(const NodePtr& node, bool negated) {
  const Range& range = node->range;
  if (node->op == Op::kNot) return sightings_of(node->operand(), !negated);
  if (is_conjunction(node, negated)) {
    std::vector<Sighting> all;
    for (const NodePtr& operand : node->operands)
      std::ranges::move(sightings_of(operand, negated), std::back_inserter(all));
    return all;
  }
  if (node->op == Op::kShift && (!negated || node->term.never_negative()))
    return delayed(node->operand(), negated, node->term, node->term);
  if (negated) {
    const bool sees_low = node->op == Op::kWithin && range.low_closed && surely_looks_ahead(range);
    return sees_low ? delayed(node->operand(), true, range.low, range.low)
                    : std::vector<Sighting>();
  }
  if (node->op == Op::kLabel) return {{{node}}};
  if (node->op == Op::kWithin && range.high)
    return delayed(node->operand(), false, range.low, *range.high);
  const bool is_any_label =
      node->op == Op::kOr &&
      std::ranges::count(node->operands, Op::kLabel, &Node::op) == std::ssize(node->operands);
  return is_any_label ? std::vector<Sighting>{{node->operands}} : std::vector<Sighting>();
}

// A target that is seen no sooner than the anchor is seen no sooner than its copy starts.
Sieve necessary_sieve(const NodePtr& formula, const Need& anchors, const NodePtr& anchor) {
  const std::vector<Sighting> sightings =
      sightings_of(formula->op == Op::kWithin ? formula->operand() : formula, false);
  const auto lead = std::ranges::find_if(sightings, [&](const Sighting& one) {
    return std::ranges::is_permutation(one.labels, anchors, same);
  });
  Sieve sieve{anchor};
  if (lead == sightings.end()) return sieve;
  for (const auto& [labels, earliest, latest] : sightings) {
    if (labels.size() > 1 || labels.front()->seek != Seek::kCopy ||
        !(earliest - lead->latest).never_negative())
      continue;
    sieve.necessary.push_back({{Sieve::Bound::kStart, labels.front()},
                               {Sieve::Bound::kEnd, anchor},
                               latest - lead->earliest});
  }
  if (formula->op == Op::kWithin && !sieve.necessary.empty())
    sieve.lead = Range{lead->earliest, lead->latest, true, true};
  return sieve;
}

}  // namespace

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
      if (routine.roots.size() == 1) sieve.sufficient = sufficient_tests(formula, anchor);
      decides |= !sieve.necessary.empty() || !sieve.sufficient.empty();
    }
    if (!decides) continue;
    routine.sieves = std::move(sieves);
    return;
  }
}

}  // namespace qel::ir
