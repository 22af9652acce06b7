#include "ir/plan.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/build.h"
#include "ir/contradiction.h"
#include "ir/passes/eliminate_quantifiers.h"
#include "ir/passes/expand_choices.h"
#include "ir/passes/fit_database.h"
#include "ir/passes/form_searches.h"
#include "ir/passes/hoist_shifts.h"
#include "ir/passes/lower_edges.h"
#include "ir/passes/plan_merges.h"
#include "ir/passes/plan_seeks.h"
#include "ir/passes/resolve_unknowns.h"
#include "ir/passes/share_signals.h"
#include "ir/passes/simplify_signals.h"
#include "ir/print.h"
#include "ir/rewrite.h"
#include "ir/verify.h"

namespace qel::ir {
namespace {

class Planner {
 public:
  Planner(const Program& program, const PlanOptions& options) : options_(options) {
    plan_.program = program;
  }

  Plan run() && {
    const NodePtr formula = plan_.program.formula;
    if (!formula) {
      Routine table{Purpose::kMeasures};
      for (const Named& measure : plan_.program.measures) {
        table.roots.push_back(lower(table.purpose, measure.node, false));
      }
      add(std::move(table));
      return std::move(plan_);
    }
    check_size(formula);
    const bool witnesses = options_.one_witness || options_.evidence;
    if (options_.cohort) add_formula(Purpose::kCohort, formula, false);
    if (options_.intervals) add_formula(Purpose::kIntervals, formula, false);
    const NodePtr fitted = fit_database(formula, options_.statistics);
    if (may_be_unknown(fitted)) {
      if (options_.cohort || witnesses) add_formula(Purpose::kDoubt, formula, true);
      if (options_.intervals) add_formula(Purpose::kDoubtAnywhere, somewhere(formula, {}), true);
    }
    if (witnesses) add_witness_routines(formula);
    // What is left of a formula without the alternatives that this database lacks proves nothing.
    plan_.contradictory =
        fitted->size == formula->size && is_contradiction(plan_.routines.front().roots.front());
    return std::move(plan_);
  }

 private:
  NodePtr after(std::string_view pass, Purpose purpose, NodePtr node) const {
    check_size(node);
    verify(node, plan_.program);
    if (options_.trace) {
      options_.trace(
          fmt::format("; {} after {}\n{}", name_of(purpose), pass, print(node, plan_.program)));
    }
    return node;
  }

  // The pipeline, up to the choices that add() makes from the statistics.
  NodePtr lower(Purpose purpose, NodePtr node, bool hopeful) {
    std::vector<std::string>& variables = plan_.program.variables;
    const bool rewrite = options_.rewrite_quantifiers && purpose != Purpose::kEvidence;
    node = after("lowering", purpose, node);
    node = after("fit-database", purpose, fit_database(node, options_.statistics));
    // An edge reads its operand both plain and negated, which resolving unknowns must see.
    node = after("lower-edges", purpose, lower_edges(node));
    node = after("resolve-unknowns", purpose, resolve_unknowns(node, hopeful));
    node = after("expand-choices", purpose, expand_choices(node, rewrite));
    if (rewrite) {
      // Elimination needs closed operands, which hoisting uncovers.
      node = after("hoist-shifts", purpose, hoist_shifts(node));
      node = after("eliminate-quantifiers", purpose, eliminate_quantifiers(node));
      node = after("simplify-signals", purpose, simplify_signals(node));
    }
    const auto form = purpose == Purpose::kEvidence ? form_witness_search : form_searches;
    node = after("form-searches", purpose, form(node, variables));
    verify_ready(node);
    return node;
  }

  void add(Routine routine) {
    const Purpose purpose = routine.purpose;
    const bool whole = purpose == Purpose::kIntervals || purpose == Purpose::kAtoms;
    for (NodePtr& root : routine.roots) {
      root = after("plan-seeks", purpose,
                   plan_seeks(root, routine.anchor, options_.statistics, options_.forced_seek));
    }
    routine.roots = share_signals(routine.roots);
    for (NodePtr& root : routine.roots) {
      root = after("share-signals", purpose, root);
      if (options_.forced_seek) continue;
      root = after("plan-merges", purpose, plan_merges(root, whole, options_.statistics));
    }
    plan_.routines.push_back(std::move(routine));
  }

  void add_formula(Purpose purpose, const NodePtr& formula, bool hopeful) {
    Routine routine{purpose, {lower(purpose, formula, hopeful)}};
    for (Need& need : needs_of(routine.roots.front())) {
      if (need.size() == 1 && need.front()->op == Op::kLiteral) {
        plan_.literal_needed[need.front()->variable] = true;
      }
      const auto reads_gaps = [&](const NodePtr& node) {
        return node->op == Op::kLiteral && !plan_.literals[node->variable].holds;
      };
      if (std::ranges::any_of(need, reads_gaps)) continue;
      if (need.size() == 1 &&
          (!routine.anchor || size_of(need.front()) < size_of(routine.anchor))) {
        routine.anchor = need.front();
      }
      routine.needs.push_back(std::move(need));
    }
    if (purpose == Purpose::kCohort && asks_for_presence(routine.roots.front())) {
      routine.roots.front() = constant(true);
    }
    add(std::move(routine));
  }

  double size_of(const NodePtr& label) const {
    return options_.statistics.label(label->name).stretches;
  }

  // Whether the formula holds in just the recordings that have its one label.
  bool asks_for_presence(const NodePtr& node) const {
    if (!options_.observed_at_zero || node->op != Op::kWithin) return false;
    const NodePtr& label = node->operand();
    return label->op == Op::kLabel &&
           (node->range == Range() || (node->range == Range::window(Term(Symbol::end())) &&
                                       !options_.statistics.label(label->name).has_point_at_end));
  }

  void add_witness_routines(const NodePtr& formula) {
    const NodePtr split = split_literals(formula, plan_.literals);
    plan_.literal_needed.resize(plan_.literals.size());
    add_formula(Purpose::kCertify, split, false);
    if (!std::ranges::all_of(plan_.literals, is_label, &Literal::atom)) {
      Routine atoms{Purpose::kAtoms};
      // A gap is sure only where the atom cannot hold.
      for (const Literal& literal : plan_.literals) {
        atoms.roots.push_back(lower(atoms.purpose, literal.atom, !literal.holds));
      }
      add(std::move(atoms));
    }
    if (!options_.evidence) return;
    add({Purpose::kEvidence, {lower(Purpose::kEvidence, split, false)}});
    for (NodePtr node = formula; node->op == Op::kExists; node = node->operand()) {
      plan_.leading_variables.push_back(plan_.program.variables[node->variable]);
    }
  }

  const PlanOptions& options_;
  Plan plan_;
};

}  // namespace

const Routine& Plan::main_routine() const {
  return *std::ranges::find_if(routines, [](const Routine& routine) {
    return routine.purpose != Purpose::kDoubt && routine.purpose != Purpose::kDoubtAnywhere;
  });
}

Plan make_plan(const Program& program, const PlanOptions& options) {
  return Planner(program, options).run();
}

}  // namespace qel::ir
