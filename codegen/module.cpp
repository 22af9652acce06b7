#include "codegen/module.h"

#include <algorithm>
#include <set>

#include "codegen/functions.h"
#include "ir/attribute_reads.h"
#include "ir/criteria.h"
#include "ir/dependences.h"
#include "ir/explain.h"
#include "ir/rewrite.h"

namespace qel::codegen {
namespace {

static_assert(static_cast<int>(ir::Purpose::kPresence) ==
              static_cast<int>(abi::Purpose::kPresence));
static_assert(static_cast<int>(ir::DependsOn::kNumber) ==
              static_cast<int>(abi::DependsOn::kNumber));
static_assert(static_cast<int>(ir::Comparison::kGreater) ==
              static_cast<int>(abi::Comparison::kGreater));

// Each describe() gives the words of the abi struct of that name, in the order of its fields.
class ModuleEmitter {
 public:
  ModuleEmitter(const ir::Plan& plan, const Unit& unit) : plan_(plan), unit_(unit) {}

  void emit(const std::vector<Scans>& routines, const std::string& cpu_features) {
    std::set<std::string> labels;
    std::set<std::string> claimable;
    bool wildcard = false;
    bool clock = false;
    const auto note = [&](const ir::NodePtr& node) {
      if (node->op == ir::Op::kLabel) labels.insert(node->name);
      if (node->op == ir::Op::kHasName) claimable.insert(node->name);
      wildcard |= node->op == ir::Op::kWildcard;
      clock |= node->op == ir::Op::kClock;
    };
    const ir::Program& program = plan_.program;
    for (const ir::NodePtr& root : program.roots()) ir::for_each_node(root, note);
    unit_.export_record(
        abi::kModuleSymbol,
        concatenate({describe(abi::kVersion),
                     describe(program.source),
                     describe(ir::explain(plan_)),
                     describe(cpu_features),
                     flag(plan_.contradictory),
                     each(program.parameters),
                     each(labels),
                     flag(wildcard),
                     flag(clock),
                     each(routines),
                     each(plan_.literals),
                     each(plan_.leading_variables),
                     each(program.measures),
                     each(ir::dependences_of(program)),
                     criteria(),
                     flag(plan_.routines.front().may_doubt),
                     flag(program.formula && ir::contains(program.formula, ir::Op::kClock)),
                     each(ir::attribute_reads(program)),
                     each(claimable),
                     flag(program.each.has_value()),
                     each(program.prerequisites)}));
  }

 private:
  template <class Entries>
  Words each(const Entries& entries) {
    std::vector<Words> elements;
    elements.reserve(entries.size());
    for (const auto& entry : entries) elements.push_back(describe(entry));
    return unit_.array(elements);
  }

  template <class Enum>
  Words flag(Enum value) {
    return describe(static_cast<int64_t>(value));
  }

  Words describe(int64_t number) { return unit_.integer(number); }
  Words describe(const std::string& text) { return unit_.text(text); }
  Words describe(const ir::Named& measure) {
    return concatenate(
        {describe(measure.name),
         measure.node->op == ir::Op::kCovariate ? describe(measure.node->name) : unit_.null(),
         flag(ir::contains(measure.node, ir::Op::kClock))});
  }

  Words describe(const ir::Dependence& on) {
    return concatenate({flag(on.what), on.name ? describe(*on.name) : unit_.null()});
  }

  Words describe(const ir::Number& fraction) {
    return concatenate({describe(fraction.numerator()), describe(fraction.denominator())});
  }

  Words describe(const ir::Parameter& parameter) {
    return concatenate({describe(parameter.name), describe(parameter.value)});
  }

  Words describe(const ir::Term& term) {
    std::vector<ir::Number> shares;
    for (const auto& [symbol, share] : term.coefficients()) {
      if (symbol.kind != ir::Symbol::Kind::kParameter) continue;
      shares.resize(plan_.program.parameters.size());
      shares[symbol.index] = share;
    }
    return concatenate(
        {describe(term.constant()), describe(term.coefficient(ir::Symbol::end())), each(shares)});
  }

  Words describe(const ir::Condition& condition) {
    return concatenate({describe(condition.attribute), flag(condition.comparison),
                        describe(condition.number),
                        condition.text ? describe(*condition.text) : unit_.null()});
  }

  Words describe(const ir::AttributeRead& read) {
    return concatenate({describe(read.condition), each(read.labels)});
  }

  Words describe(const ir::Prerequisite& needed) {
    return concatenate({describe(needed.name), each(needed.labels)});
  }

  Words name_of(const ir::NodePtr& label) {
    return label->op == ir::Op::kWildcard ? unit_.null() : describe(label->name);
  }

  Words describe(const InputEntry& input) {
    const ir::Node& node = *input.node;
    ir::NodePtr label = node.op == ir::Op::kEvents ? node.operand() : input.node;
    if (node.op == ir::Op::kLiteral) label = plan_.literals[node.variable].atom;
    return concatenate({flag(input.source), name_of(label), each(node.conditions),
                        flag(node.unknown == ir::Unknown::kTrue),
                        describe(node.range.low.constant()),
                        describe(node.range.high.value_or(ir::Term()).constant()),
                        describe(int64_t{node.variable}), describe(input.anchor)});
  }

  Words describe(const FormEntry& form) {
    return concatenate({each(form.coefficients), describe(form.scale)});
  }

  Words describe(const ir::Literal& literal) {
    const auto index = static_cast<size_t>(&literal - plan_.literals.data());
    return concatenate(
        {name_of(literal.atom), flag(literal.holds), flag(plan_.literal_needed[index])});
  }

  Words describe(const Scans& scans) {
    const Tables& tables = scans.tables;
    return concatenate({flag(scans.purpose), unit_.address(scans.narrow), unit_.address(scans.wide),
                        flag(scans.searches), describe(tables.buffers), each(tables.inputs),
                        each(tables.constants), each(tables.values), each(tables.covariates),
                        each(tables.forms), each(tables.traces)});
  }

  Words criteria() {
    std::vector<Words> described;
    described.reserve(plan_.criteria.size());
    for (const ir::NodePtr& criterion : plan_.criteria) {
      described.push_back(concatenate({flag(ir::contains(criterion, ir::Op::kClock)),
                                       flag(ir::tested_measure(criterion) != nullptr)}));
    }
    return unit_.array(described);
  }

  const ir::Plan& plan_;
  const Unit& unit_;
};

}  // namespace

std::vector<Unit> emit_module(const ir::Plan& plan, Widths widths, const Workload& workload,
                              const std::string& cpu_features) {
  Units units(workload);
  const std::vector<Scans> routines = emit_functions(plan, widths, units);
  ModuleEmitter(plan, units.first()).emit(routines, cpu_features);
  return std::move(units).take();
}

}  // namespace qel::codegen
