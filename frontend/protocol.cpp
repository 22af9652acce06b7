#include "frontend/protocol.h"

#include <algorithm>
#include <set>
#include <utility>

#include "frontend/criteria.h"
#include "frontend/lowering.h"
#include "frontend/reading.h"
#include "frontend/tokens.h"
#include "ir/build.h"

namespace qel::frontend {
namespace {

class ComparisonFinder {
 public:
  ComparisonFinder(Names& names, Lowering& lowering, ir::Program& program)
      : names_(names), lowering_(lowering), program_(program) {}

  // Collects a criterion's comparisons, but not those in quantifiers and loops, which have many
  // answers for one recording.
  void find(Expression written, std::vector<Compared>& found) {
    constexpr size_t kMostComparisons = 8;
    if (found.size() == kMostComparisons) return;
    const Expression meant = names_.resolve(written, Want::kFormula).expression;
    if (meant->kind == Kind::kCompare) {
      Expression left = meant.child(0);
      if (left->kind == Kind::kCompare && !left->grouped) {
        find(left, found);
        left = left.last();
      }
      const ir::Comparison sign = read_comparison(meant->token);
      const bool of_texts = sign == ir::Comparison::kEqual || sign == ir::Comparison::kUnequal;
      const bool right_is_text = of_texts && is(meant.last(), Kind::kQuoted) && is_covariate(left);
      const bool left_is_text =
          of_texts && !right_is_text && is(left, Kind::kQuoted) && is_covariate(meant.last());
      if (found.size() == kMostComparisons) return;
      found.push_back({side(left, left_is_text), std::string(unicode_sign(sign)),
                       side(meant.last(), right_is_text)});
    } else if (meant->kind >= Kind::kNot && meant->kind <= Kind::kImplies) {
      for (const Syntax* child : meant->children) find(meant.with(*child), found);
    } else if (meant->kind >= Kind::kEventually && meant->kind <= Kind::kHistorically) {
      find(meant.last(), found);
    }
  }

 private:
  bool is(Expression side, Kind kind) {
    return names_.resolve(side, Want::kMeasure).expression->kind == kind;
  }

  bool is_covariate(Expression side) {
    return names_.resolve(side, Want::kMeasure).sort == Meaning::Sort::kFree;
  }

  Compared::Side side(Expression written, bool is_text) {
    if (is_text) return {text_as_typed(names_.resolve(written, Want::kMeasure).expression).text};
    lowering_.table({}, {written});
    Compared::Side made{text_as_typed(written).text, program_.measures.back().node};
    program_.measures.pop_back();
    return made;
  }

  Names& names_;
  Lowering& lowering_;
  ir::Program& program_;
};

}  // namespace

Protocol read_protocol(const Source& source, const std::vector<std::string>& measures,
                       const Schema& schema, const Circumstances& circumstances) {
  Protocol protocol{.lowered = lower_formula(source, &schema)};
  Files files;
  const File& file = files.add(source);
  std::vector<Expression> columns;
  columns.reserve(measures.size());
  for (const std::string& measure : measures)
    columns.push_back(formula_in(files.add({"<measure>", measure}, &file), "measure"));
  Names names(files, &schema);
  Lowering lowering(names, protocol.program);
  lowering.declare_parameters(files);

  const Expression formula = formula_in(file, "formula");
  protocol.formula_text = formula->text;
  const std::vector<Expression> criteria = criteria_of(names, formula);
  std::vector<ir::NodePtr> conjuncts;
  for (const Expression criterion : criteria)
    protocol.clauses.push_back({conjuncts.emplace_back(lowering.formula(criterion))});
  protocol.program.formula = ir::all_of(conjuncts);
  names.reset_work();
  lowering.table({}, columns);
  names.report_to(protocol.program);

  std::set<std::string> kept;
  for (size_t i = 0; i < criteria.size(); ++i) {
    protocol.clauses[i].reading = read_aloud(names, criteria[i], circumstances, kept);
    names.reset_work();
    ComparisonFinder(names, lowering, protocol.program)
        .find(criteria[i], protocol.clauses[i].comparisons);
  }
  for (LibraryEntry& entry : kept.empty() ? std::vector<LibraryEntry>() : standard_library()) {
    if (kept.contains(entry.name)) protocol.glossary.push_back(std::move(entry));
  }
  return protocol;
}

}  // namespace qel::frontend
