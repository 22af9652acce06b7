#include "tools/report/verdict_cache.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ir/build.h"
#include "ir/criteria.h"
#include "ir/rewrite.h"
#include "runtime/scan/binding.h"
#include "runtime/scan/summary.h"

namespace qel::report {
namespace {

bool is_measure(const ir::NodePtr& node) { return ir::sort_of(node->op) == ir::Sort::kMeasure; }

// A scanner reports the value of the measure that a criterion compares with a constant. So to get a
// measure's values, ask for `measure >= 0`.
ir::NodePtr as_criterion(const ir::NodePtr& node) {
  if (!is_measure(node)) return node;
  const ir::NodePtr zero = ir::make({.op = ir::Op::kValue});
  const ir::NodePtr measure =
      node->op == ir::Op::kValue ? ir::make({.op = ir::Op::kAdd, .operands = {node, zero}}) : node;
  return ir::make(
      {.op = ir::Op::kTest, .operands = {measure, zero}, .comparison = ir::Comparison::kAtLeast});
}

char letter_of(scan::Verdict verdict) {
  if (verdict == scan::Verdict::kUnknown) return kUnknown;
  return verdict == scan::Verdict::kMet ? kMet : kFailed;
}

}  // namespace

std::map<uint32_t, Rational> parameters_read(const ir::NodePtr& node, const ir::Program& program,
                                             const Parameters& given) {
  std::map<uint32_t, Rational> read;
  const auto note = [&](const ir::Term& term) {
    for (const auto& [symbol, share] : term.coefficients()) {
      if (symbol.kind != ir::Symbol::Kind::kParameter) continue;
      const auto& [name, usual] = program.parameters[symbol.index];
      read[symbol.index] =
          given.contains(name) ? given.at(name) : Rational(usual.numerator(), usual.denominator());
    }
  };
  ir::for_each_node(node, [&](const ir::NodePtr& part) {
    note(part->term);
    note(part->range.low);
    if (part->range.high) note(*part->range.high);
    std::ranges::for_each(part->values, note);
    std::ranges::for_each(part->conditions, note, &ir::Condition::number);
  });
  return read;
}

std::optional<Rational> constant_value(const ir::NodePtr& measure, const ir::Program& program,
                                       const Parameters& given) {
  if (measure->op != ir::Op::kValue || measure->term.mentions(ir::Symbol::end()))
    return std::nullopt;
  const auto exact = [](const ir::Number& n) { return Rational(n.numerator(), n.denominator()); };
  Rational value = exact(measure->term.constant());
  for (const auto& [index, parameter] : parameters_read(measure, program, given))
    value = value + exact(measure->term.coefficient(ir::Symbol::parameter(index))) * parameter;
  return value;
}

scan::Query confined_to(const scan::Query& query, const scan::Batch& batch) {
  scan::Options options = query.options();
  options.only = batch;
  options.threads = 1;
  options.progress = nullptr;
  return query.with(std::move(options));
}

scan::Summary VerdictCache::scan_for(std::vector<Memory*>& wanted, const ir::Program& program,
                                     const engine::Request& request) const {
  frontend::Lowered all{program};
  std::vector<ir::NodePtr> conjuncts;
  std::vector<Verdicts> verdicts(wanted.size());
  std::vector<std::vector<double>> values(wanted.size());
  for (size_t c = 0; c < wanted.size(); ++c) {
    all.criteria.push_back({.formula = conjuncts.emplace_back(as_criterion(wanted[c]->node))});
    is_measure(wanted[c]->node) ? values[c].resize(database_.size())
                                : verdicts[c].resize(database_.size());
    wanted[c]->exact.resize(values[c].size());
  }
  all.program.formula = ir::all_of(conjuncts);
  all.program.measures.clear();
  const scan::Query query = engine::compile(all, database_, request);
  std::map<const store::Segment*, size_t> firsts;
  size_t recordings = 0;
  for (const store::Segment& segment : query.database().segments())
    firsts[&segment] = std::exchange(recordings, recordings + segment.size());
  const scan::Summary summary = query.verdicts([&](const scan::Verdicts& found) {
    const size_t first = firsts.at(found.batch.segment) + found.batch.first;
    for (size_t c = 0; c < wanted.size(); ++c) {
      for (size_t r = 0; r < found.batch.count && !verdicts[c].empty(); ++r)
        verdicts[c][first + r] = letter_of(found.verdicts[r * wanted.size() + c]);
      for (size_t r = 0; r < found.batch.count && !values[c].empty(); ++r) {
        const std::optional<Rational>& value = found.values[r * wanted.size() + c];
        values[c][first + r] = value ? value->to_double() : NAN;
        if (value) wanted[c]->exact[first + r] = *value;
      }
    }
    return Delivery();
  });
  parallel_for(wanted.size(), request.scan.threads, [&](size_t c) {
    wanted[c]->verdicts = std::make_shared<const Verdicts>(std::move(verdicts[c]));
    wanted[c]->values = std::make_shared<const Variable>(numeric_variable(std::move(values[c])));
    if (wanted[c]->values->order.size() < database_.size()) wanted[c]->exact = {};
  });
  return summary;
}

std::optional<Verdicts> VerdictCache::by_threshold(const ir::NodePtr& criterion,
                                                   const ir::Program& program,
                                                   const Parameters& given) const {
  Verdicts verdicts(database_.size(), kMet);
  for (const ir::NodePtr& test : ir::conjuncts_of(criterion)) {
    if (test->op != ir::Op::kTest) return std::nullopt;
    const std::optional<Rational> left = constant_value(test->operand(0), program, given);
    const std::optional<Rational> bound =
        left ? left : constant_value(test->operand(1), program, given);
    const ir::NodePtr& measure = test->operand(left ? 1 : 0);
    const auto parameters = parameters_read(measure, program, given);
    const auto known = std::ranges::find_if(memories_, [&](const Memory& memory) {
      return ir::same(memory.node, measure) && memory.parameters == parameters;
    });
    if (!bound || known == memories_.end() || known->exact.empty()) return std::nullopt;
    const auto sign = static_cast<abi::Comparison>(test->comparison);
    for (size_t i = 0; i < verdicts.size(); ++i) {
      const Rational& value = known->exact[i];
      if (!scan::satisfies(left ? *bound <=> value : value <=> *bound, sign)) verdicts[i] = kFailed;
    }
  }
  return verdicts;
}

VerdictCache::Found VerdictCache::find(const ir::Program& program,
                                       const std::vector<ir::NodePtr>& criteria,
                                       const std::vector<ir::NodePtr>& measures,
                                       engine::Request request) {
  constexpr size_t kMostMemories = 64;
  std::list<Memory> fresh;
  std::vector<Memory*> wanted;
  const auto recall = [&](const ir::NodePtr& node) -> const Memory* {
    auto parameters = parameters_read(node, program, request.scan.parameters);
    const auto fits = [&](const Memory& memory) {
      return ir::same(memory.node, node) && memory.parameters == parameters;
    };
    if (const auto known = std::ranges::find_if(memories_, fits); known != memories_.end()) {
      memories_.splice(memories_.begin(), memories_, known);
      return &*known;
    }
    if (const auto known = std::ranges::find_if(fresh, fits); known != fresh.end()) return &*known;
    Memory& made = fresh.emplace_back(Memory{node, std::move(parameters)});
    if (std::optional<Verdicts> verdicts = by_threshold(node, program, request.scan.parameters)) {
      made.verdicts = std::make_shared<const Verdicts>(std::move(*verdicts));
    } else {
      wanted.push_back(&made);
    }
    return &made;
  };
  std::vector<const Memory*> answers;
  std::ranges::transform(criteria, std::back_inserter(answers), recall);
  std::ranges::transform(measures, std::back_inserter(answers), recall);

  Found found;
  request.answer = engine::Answer::kVerdicts;
  if (!wanted.empty()) found.remarks = scan_for(wanted, program, request);
  found.remarks.hits = found.remarks.unknown = found.remarks.no_start_time = 0;
  for (size_t i = 0; i < answers.size(); ++i) {
    i < criteria.size() ? found.verdicts.push_back(answers[i]->verdicts)
                        : found.values.push_back(answers[i]->values);
  }
  // Results that came with remarks are not remembered, as only a scan can give the remarks again.
  if (scan::describe(found.remarks, scan::Wording()).empty())
    memories_.splice(memories_.begin(), fresh);
  while (memories_.size() > kMostMemories) memories_.pop_back();
  return found;
}

}  // namespace qel::report
