#include <fmt/core.h>

#include <algorithm>

#include "ir/build.h"
#include "ir/contradiction.h"
#include "ir/criteria.h"
#include "ir/passes/eliminate_quantifiers.h"
#include "ir/passes/expand_choices.h"
#include "ir/passes/fit_database.h"
#include "ir/passes/form_searches.h"
#include "ir/passes/gather_sets.h"
#include "ir/passes/hoist_shifts.h"
#include "ir/passes/hoist_signals.h"
#include "ir/passes/lower_edges.h"
#include "ir/passes/plan_merges.h"
#include "ir/passes/plan_seeks.h"
#include "ir/passes/plan_sieves.h"
#include "ir/passes/prefer_times.h"
#include "ir/passes/resolve_unknowns.h"
#include "ir/passes/round_spans.h"
#include "ir/passes/share_parts.h"
#include "ir/passes/simplify_signals.h"
#include "ir/passes/split_criteria.h"
#include "ir/passes/split_literals.h"
#include "ir/plan.h"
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
    if (formula) check_size(formula);
    if (!formula || !plan_.program.measures.empty()) {
      add_table(formula);
    } else {
      add_answers(formula);
    }
    // If fit-database drops alternatives, what is left may contradict itself though the formula
    // does not. So a contradiction is reported only if nothing was dropped.
    plan_.contradictory = formula &&
                          fit_database(formula, options_.statistics)->size == formula->size &&
                          is_contradiction(sure_reading(plan_.routines.front()));
    for (Routine& session : sessions_) add(std::move(session));
    for (Routine& routine : plan_.routines) plan_sieves(routine);
    share_parts(plan_.routines);
    for (Routine& routine : plan_.routines) finish(routine);
    return std::move(plan_);
  }

 private:
  void add_table(const NodePtr& where) {
    Routine table{Purpose::kMeasures};
    if (where) add_criterion(table, where);
    std::vector<NodePtr> columns;
    columns.reserve(plan_.program.measures.size());
    for (const Named& measure : plan_.program.measures) columns.push_back(measure.node);
    if (const std::optional<Each>& each = plan_.program.each) {
      columns.insert(columns.begin(), {each->set, each->condition});
      columns = {make({.op = Op::kRows, .operands = columns})};
    }
    for (const NodePtr& column : columns) add_measure(table, column);
    add(std::move(table));
  }

  void add_answers(const NodePtr& formula) {
    const bool witnesses = options_.one_witness || options_.evidence;
    if (options_.cohort) add_cohort(formula);
    if (options_.intervals) add_formula(Purpose::kIntervals, formula, false);
    if (may_be_unknown(fit_database(formula, options_.statistics))) {
      if (witnesses) add_formula(Purpose::kDoubt, formula, true);
      if (options_.intervals) add_formula(Purpose::kDoubtAnywhere, formula, true);
    }
    if (witnesses) add_witness_routines(formula);
  }

  void add_cohort(const NodePtr& formula) {
    Routine cohort{.purpose = Purpose::kCohort, .judges_each = !options_.criteria.empty()};
    plan_.criteria = options_.criteria;
    for (const NodePtr& criterion : plan_.criteria) {
      add_criterion(cohort, criterion);
      if (const NodePtr measure = tested_measure(criterion)) add_measure(cohort, measure);
    }
    if (!cohort.judges_each) {
      add_criterion(cohort, formula);
      for (const Step& step : cohort.criteria.front())
        add_needs(cohort, cohort.roots[step.hopeful.value_or(step.sure)]);
      if (cohort.roots.size() == 1 && options_.observed_at_zero &&
          asks_for_presence(cohort.roots.front(), options_.statistics))
        cohort.roots.front() = constant(true);
    }
    add(cohort);
    if (options_.for_any_database && !options_.forced_seek) add_variants(cohort);
  }

  // Each is planned for a database that suits it.
  void add_variants(const Routine& cohort) {
    Statistics suiting{
        .label = [](const std::string&) { return LabelProfile{.has_point_at_end = false}; },
        .table = [](const std::string&, const std::string&) { return FcfcTable::kCopies; },
        .indexed = true};
    Routine variant = cohort;
    if (cohort.roots.size() == 1 && asks_for_presence(cohort.roots.front(), suiting)) {
      variant.purpose = Purpose::kPresence;
      variant.roots.front() = constant(true);
      return add(std::move(variant));
    }
    constexpr size_t kMostVariants = 4;
    size_t added = 0;
    for (const Need& need : cohort.needs) {
      suiting.label = [&](const std::string& name) {
        const bool is_anchor = std::ranges::count(need, name, &Node::name) > 0;
        return is_anchor ? LabelProfile{.stretches = 1} : LabelProfile();
      };
      variant = cohort;
      variant.purpose = Purpose::kAnchored;
      plan_routine_seeks(variant, suiting, std::nullopt);
      if (!std::ranges::any_of(variant.roots, reads_copies)) continue;
      plan_.routines.push_back(std::move(variant));
      if (++added == kMostVariants) return;
    }
  }

  size_t add_root(Routine& routine, const NodePtr& node, bool hopeful) {
    routine.roots.push_back(lower(routine.purpose, node, hopeful));
    return routine.roots.size() - 1;
  }

  void add_measure(Routine& routine, const NodePtr& measure) {
    routine.measures.push_back(add_root(routine, measure, false));
  }

  void add_criterion(Routine& routine, const NodePtr& criterion) {
    std::vector<Step>& steps = routine.criteria.emplace_back();
    const std::vector<NodePtr> conjuncts = split_into_steps(criterion, options_.statistics);
    if (conjuncts.size() > 1) after("lowering", routine.purpose, criterion);
    for (const NodePtr& conjunct : conjuncts) {
      Step& step = steps.emplace_back(Step{add_root(routine, conjunct, false)});
      if (!may_be_unknown(fit_database(conjunct, options_.statistics))) continue;
      routine.may_doubt = true;
      if (!is_one_test(conjunct) || !is_one_test(routine.roots.back()))
        step.hopeful = add_root(routine, conjunct, true);
    }
  }

  static NodePtr sure_reading(const Routine& routine) {
    if (routine.criteria.empty()) return routine.roots.front();
    std::vector<NodePtr> conjuncts;
    for (const std::vector<Step>& steps : routine.criteria) {
      for (const Step& step : steps) conjuncts.push_back(routine.roots[step.sure]);
    }
    return all_of(conjuncts);
  }

  NodePtr after(std::string_view pass, Purpose purpose, NodePtr node) {
    check_size(node);
    if (node != verified_) verify(node, plan_.program);
    verified_ = node;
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
    node = take_sessions(node);
    // Other sessions may lie outside the part of a database that the statistics describe.
    if (purpose != Purpose::kSession) {
      node = after("fit-database", purpose, fit_database(node, options_.statistics));
    }
    // An edge reads its operand both plain and negated, which resolving unknowns must see.
    node = after("lower-edges", purpose, lower_edges(node));
    // A span whose ends are times is on ticks, and needs no rounding.
    node = after("prefer-times", purpose, prefer_times(node));
    node = after("round-spans", purpose, round_spans(node));
    // A loop's insides are resolved here, as they are the same in both readings.
    node = after("gather-sets", purpose, gather_sets(node));
    node = after("resolve-unknowns", purpose, resolve_unknowns(node, hopeful));
    node = after("expand-choices", purpose, expand_choices(node, rewrite));
    if (rewrite) {
      // Elimination needs closed operands, which hoisting uncovers.
      node = after("hoist-shifts", purpose, hoist_shifts(node));
      node = after("eliminate-quantifiers", purpose, eliminate_quantifiers(node));
      node = after("simplify-signals", purpose, simplify_signals(node));
    } else if (options_.rewrite_quantifiers) {
      node = rewrite_tests(node);
    }
    const auto form = purpose == Purpose::kEvidence ? form_witness_search : form_searches;
    node = after("form-searches", purpose, form(node, variables));
    verify_ready(node);
    return after("hoist-signals", purpose, hoist_signals(node));
  }

  // The measure of each kInSession becomes a routine, after those that it reads itself.
  NodePtr take_sessions(const NodePtr& root) {
    return bottom_up(root, [&](const NodePtr& node) {
      if (node->op != Op::kInSession || node->operands.empty()) return node;
      const auto known =
          std::ranges::find_if(taken_, [&](const NodePtr& n) { return same(n, node); });
      const auto number = static_cast<uint32_t>(known - taken_.begin());
      if (known == taken_.end()) {
        const NodePtr is_wanted = make({.op = Op::kTextTest,
                                        .name = "session",
                                        .text = node->text,
                                        .comparison = Comparison::kEqual});
        Routine routine{Purpose::kSession};
        add_measure(routine,
                    make({.op = Op::kIf,
                          .operands = {is_wanted, node->operand(), make({.op = Op::kValue})}}));
        sessions_.push_back(std::move(routine));
        taken_.push_back(node);
      }
      return make({.op = Op::kInSession, .text = node->text, .variable = number});
    });
  }

  // No witness looks inside a comparison, so every routine can share its measures.
  static NodePtr rewrite_tests(const NodePtr& node) {
    if (node->op != Op::kTest) return map_operands(node, rewrite_tests);
    return simplify_signals(eliminate_quantifiers(hoist_shifts(node)));
  }

  void add(Routine routine) {
    plan_routine_seeks(routine, options_.statistics, options_.forced_seek);
    for (const NodePtr& root : routine.roots) after("plan-seeks", routine.purpose, root);
    plan_.routines.push_back(std::move(routine));
  }

  void finish(Routine& routine) {
    const Purpose purpose = routine.purpose;
    const bool whole = purpose == Purpose::kIntervals || purpose == Purpose::kDoubtAnywhere ||
                       purpose == Purpose::kAtoms;
    for (NodePtr& root : routine.roots) {
      root = after("share-parts", purpose, root);
      if (options_.forced_seek) continue;
      root = after("plan-merges", purpose, plan_merges(root, whole, options_.statistics));
    }
  }

  void add_formula(Purpose purpose, const NodePtr& formula, bool hopeful) {
    Routine routine{purpose, {lower(purpose, formula, hopeful)}};
    add_needs(routine, routine.roots.front());
    add(std::move(routine));
  }

  void add_needs(Routine& routine, const NodePtr& formula) {
    for (Need& need : needs_of(formula)) {
      const auto equal = [&](const Need& other) { return std::ranges::equal(need, other, same); };
      if (std::ranges::any_of(routine.needs, equal)) continue;
      if (need.size() == 1 && need.front()->op == Op::kLiteral) {
        plan_.literal_needed[need.front()->variable] = true;
      }
      const auto reads_gaps = [&](const NodePtr& node) {
        return node->op == Op::kLiteral && !plan_.literals[node->variable].holds;
      };
      if (std::ranges::any_of(need, reads_gaps)) continue;
      routine.needs.push_back(std::move(need));
    }
  }

  // Whether the formula holds in just the recordings that have its one label, seen from time 0.
  static bool asks_for_presence(const NodePtr& node, const Statistics& statistics) {
    if (node->op != Op::kWithin) return false;
    const NodePtr& label = node->operand();
    return label->op == Op::kLabel &&
           (node->range == Range() || (node->range == Range::window(Term(Symbol::end())) &&
                                       !statistics.label(label->name).has_point_at_end));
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
  NodePtr verified_;
  std::vector<NodePtr> taken_;  // the kInSession of each of sessions_
  std::vector<Routine> sessions_;
};

}  // namespace

Plan make_plan(const Program& program, const PlanOptions& options) {
  return Planner(program, options).run();
}

}  // namespace qel::ir
