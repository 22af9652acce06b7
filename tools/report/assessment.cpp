#include "tools/report/assessment.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ir/build.h"
#include "ir/rewrite.h"
#include "tools/engine/clauses.h"
#include "tools/report/units.h"

namespace qel::report {
namespace {

std::vector<Setting> settings_of(const ir::Program& program, const Parameters& given) {
  std::vector<Setting> settings;
  for (const auto& [name, value] : program.parameters) {
    const Rational usual(value.numerator(), value.denominator());
    settings.push_back({name, given.contains(name) ? given.at(name) : usual, usual});
  }
  return settings;
}

// Gives each distinct measure and covariate of the comparisons a column.
class ColumnLister {
 public:
  ColumnLister(Assessment& assessment, const Parameters& parameters)
      : assessment_(assessment), parameters_(parameters) {}

  const std::vector<ir::NodePtr>& nodes() const { return nodes_; }

  size_t column_of(const ir::NodePtr& node, const std::string& name) {
    const auto known = std::ranges::find_if(nodes_, [&](auto& own) { return ir::same(own, node); });
    if (known != nodes_.end()) return static_cast<size_t>(known - nodes_.begin());
    const bool is_measure = node->op != ir::Op::kCovariate;
    assessment_.columns.push_back(
        {is_measure ? name : node->name, unit_of(node), is_measure, true});
    nodes_.push_back(node);
    return nodes_.size() - 1;
  }

  Comparison::Side side(const frontend::Compared::Side& given) {
    const ir::NodePtr& node = given.measure;
    if (!node) return {given.text};
    if (const auto value = constant_value(node, assessment_.protocol.program, parameters_))
      return {given.text, std::nullopt, value->to_double()};
    return {given.text, column_of(node, given.text)};
  }

 private:
  Assessment& assessment_;
  const Parameters& parameters_;
  std::vector<ir::NodePtr> nodes_;
};

// Also adds to the summary those who are in the cohort, and those who might be.
void count_steps(Assessment& assessment, const store::Database& database, scan::Summary& summary) {
  const size_t total = database.size();
  std::vector<size_t>& exits = assessment.exits;
  exits.assign(total, 0);
  std::vector<uint8_t> refuted(total);
  uint64_t remaining = total;
  for (size_t s = 0; s < assessment.steps.size(); ++s) {
    Step& step = assessment.steps[s];
    const Verdicts& verdicts = *step.verdicts;
    for (size_t i = 0; i < total; ++i) {
      exits[i] += static_cast<size_t>(exits[i] == s) & static_cast<size_t>(verdicts[i] == kMet);
      refuted[i] |= static_cast<uint8_t>(verdicts[i] == kFailed);
    }
    step.remaining = static_cast<uint64_t>(std::ranges::count(exits, s + 1));
    step.excluded = std::exchange(remaining, step.remaining) - step.remaining;
    step.excluded_alone = total - static_cast<uint64_t>(std::ranges::count(verdicts, kMet));
    step.unknown = static_cast<uint64_t>(std::ranges::count(verdicts, kUnknown));
  }
  summary.hits = remaining;
  const bool has_clock = ir::contains(assessment.protocol.program.formula, ir::Op::kClock);
  size_t i = 0;
  for (const store::Segment& segment : database.segments()) {
    for (size_t r = 0, size = segment.size(); r < size; ++r, ++i) {
      if (has_clock && !segment.start_time(r)) {
        ++summary.no_start_time;
      } else if (refuted[i] == 0 && !assessment.is_member(i)) {
        ++summary.unknown;
      }
    }
  }
}

void add_once(engine::Notices& notes, const engine::Notices& more) {
  for (const std::string& note : more) {
    if (std::ranges::count(notes, note) == 0) notes.push_back(note);
  }
}

bool has_parameter(const ir::Program& program, const std::string& name) {
  return std::ranges::count(program.parameters, name, &ir::Parameter::name) > 0;
}

}  // namespace

engine::Request Assessor::request_for(const ir::Program& program) const {
  engine::Request request{.plan = settings_.plan, .scan = settings_.scan};
  // Drop the parameters that this program lacks: one may have been given for a measure alone.
  std::erase_if(request.scan.parameters,
                [&](const auto& given) { return !has_parameter(program, given.first); });
  return request;
}

// For a scanner that reads few recordings, or none.
engine::Asking Assessor::asking_for(const ir::Program& program) const {
  engine::Asking asking = engine::asking_of(database_, {}, settings_);
  asking.request = request_for(program);
  asking.request.scan.progress = nullptr;
  asking.request.effort = codegen::Effort::kQuick;
  return asking;
}

// The notices are the engine's own, which it draws from a scanner of the whole formula.
void Assessor::check(Assessment& assessment, engine::Answer answer) const {
  const frontend::Protocol& protocol = assessment.protocol;
  const engine::Asking asking = asking_for(protocol.lowered.program);
  const engine::Compiled compiled = engine::compile(asking, protocol.lowered, answer);
  const engine::Prepared whole =
      engine::prepare_scan(asking, compiled, engine::Role::kCriterion, {}, {});
  assessment.query = compiled.query;
  assessment.labels = whole.needs.labels;
  assessment.notes = whole.notices;
  engine::append(assessment.notes, whole.check(asking.request.scan));
  if (protocol.program.measures.empty()) return;
  frontend::Lowered table{protocol.program};
  table.program.formula = nullptr;
  const engine::Asking measuring = asking_for(table.program);
  const engine::Compiled measures = engine::compile(measuring, table, engine::Answer::kCohort);
  add_once(assessment.notes,
           engine::prepare_scan(measuring, measures, engine::Role::kOther, {}, {}).notices);
}

void Assessor::add_covariates(Assessment& assessment) {
  constexpr size_t kPersonalCovariates = 6;
  std::vector<Column>& columns = assessment.columns;
  std::vector<std::string> names =
      ranked_covariates(database_, assessment.protocol.program.formula);
  if (names.size() > kMostCovariates) {
    assessment.notes.push_back(fmt::format("note: the report compares {} of the {} covariates",
                                           kMostCovariates, names.size()));
    names.resize(kMostCovariates);
  }
  for (size_t i = 0; i < names.size(); ++i) {
    const auto is_it = [&](const Column& own) { return !own.is_measure && own.name == names[i]; };
    if (std::ranges::none_of(columns, is_it))
      columns.push_back({.name = names[i], .is_personal = i < kPersonalCovariates});
  }
  std::vector<bool> in_cohort(database_.size());
  for (size_t i = 0; i < in_cohort.size(); ++i) in_cohort[i] = assessment.is_member(i);
  for (Column& column : columns) {
    if (!column.is_measure) column.variable = covariates_[column.name];
  }
  parallel_for(columns.size(), settings_.scan.threads, [&](size_t i) {
    Column& column = columns[i];
    if (!column.variable)
      column.variable =
          std::make_shared<const Variable>(covariate_variable(database_, column.name));
    column.contrast = contrast(*column.variable, in_cohort, assessment.steps.back().remaining);
  });
  for (const Column& column : columns) {
    if (!column.is_measure) covariates_[column.name] = column.variable;
  }
}

Assessment Assessor::assess(const frontend::Source& formula,
                            const std::vector<std::string>& measures, engine::Answer answer) {
  const Parameters& given = settings_.scan.parameters;
  frontend::Circumstances circumstances{.at = settings_.scan.at.to_string()};
  for (const auto& [name, value] : given) circumstances.parameters[name] = value.to_string();
  std::vector<std::string> texts;
  texts.reserve(measures.size());
  for (const std::string& measure : measures)
    texts.push_back(engine::read_measure(measure).measure);
  Assessment made{
      frontend::read_protocol(formula, texts, engine::schema_of(database_), circumstances)};
  const ir::Program& program = made.protocol.program;
  if (ir::contains(program.formula, ir::Op::kWildcard))
    throw InputError("attrition counts recordings, so the formula cannot use the wildcard `*`");
  made.parameters = settings_of(program, given);

  ColumnLister lister(made, given);
  std::vector<ir::NodePtr> criteria;
  for (const frontend::Clause& clause : made.protocol.clauses) {
    criteria.push_back(clause.formula);
    Step& step = made.steps.emplace_back();
    for (const auto& [left, sign, right] : clause.comparisons)
      step.comparisons.push_back({lister.side(left), sign, lister.side(right)});
  }
  for (size_t i = 0; i < measures.size(); ++i)
    lister.column_of(program.measures[i].node, engine::read_measure(measures[i]).heading);
  std::vector<ir::NodePtr> measured = lister.nodes();
  std::erase_if(measured, [](const ir::NodePtr& node) { return node->op == ir::Op::kCovariate; });

  VerdictCache::Found found;
  const engine::Request request{.plan = settings_.plan, .scan = settings_.scan};
  parallel_for(2, settings_.scan.threads, [&](size_t task) {
    if (task == 1) return check(made, answer);
    found = cache_.find(program, criteria, measured, request);
  });
  for (size_t s = 0; s < made.steps.size(); ++s) made.steps[s].verdicts = found.verdicts[s];
  auto values = found.values.begin();
  for (Column& column : made.columns) {
    if (column.is_measure) column.variable = *values++;
  }
  count_steps(made, database_, found.remarks);
  engine::append(made.notes, engine::describe({}, found.remarks));
  add_covariates(made);
  return made;
}

scan::Query Assessor::witness_finder(const Assessment& assessment) const {
  const frontend::Lowered& lowered = assessment.protocol.lowered;
  return engine::compile(asking_for(lowered.program), lowered, engine::Answer::kOneWitness).query;
}

std::vector<uint64_t> Assessor::curve(const Assessment& assessment, const std::string& parameter,
                                      const std::vector<Rational>& values) {
  ir::Program program = assessment.protocol.program;
  if (!has_parameter(program, parameter))
    throw InputError(fmt::format("the formula has no parameter '{}'", parameter));
  const auto place =
      static_cast<uint32_t>(std::ranges::find(program.parameters, parameter, &ir::Parameter::name) -
                            program.parameters.begin());
  std::vector<ir::NodePtr> varying;
  std::vector<uint8_t> eligible(database_.size(), 1);
  for (size_t s = 0; s < assessment.steps.size(); ++s) {
    const ir::NodePtr& criterion = assessment.protocol.clauses[s].formula;
    if (parameters_read(criterion, program, {}).contains(place)) {
      varying.push_back(criterion);
      continue;
    }
    const Verdicts& verdicts = *assessment.steps[s].verdicts;
    for (size_t i = 0; i < eligible.size(); ++i) eligible[i] &= verdicts[i] == kMet ? 1 : 0;
  }
  program.formula = ir::all_of(varying);
  program.measures.clear();
  engine::Request request = request_for(program);
  for (const Rational& value : values)
    request.sweep.emplace_back(request.scan.parameters)[parameter] = value;
  std::vector<uint64_t> sizes;
  for (const Parameters& parameters : request.sweep) {
    const std::optional<Verdicts> verdicts =
        cache_.by_threshold(program.formula, program, parameters);
    if (!verdicts) break;
    uint64_t& size = sizes.emplace_back();
    for (size_t i = 0; i < eligible.size(); ++i) size += (*verdicts)[i] == kMet ? eligible[i] : 0;
  }
  if (sizes.size() == values.size()) return sizes;
  const scan::Query query = engine::compile(program, database_, request);
  std::vector<scan::Query> queries;
  for (const Parameters& parameters : request.sweep) {
    request.scan.parameters = parameters;
    queries.push_back(query.on(database_, request.scan));
  }
  sizes.assign(values.size(), 0);
  size_t first = 0;
  // A segment goes through all the values while it is in the cache.
  for (const store::Segment& segment : database_.segments()) {
    parallel_for(values.size(), settings_.scan.threads, [&](size_t i) {
      confined_to(queries[i], {&segment, 0, segment.size()}).cohort([&](const scan::Cohort& found) {
        for (const scan::Hit hit : found.hits) sizes[i] += eligible[first + hit.recording];
        return Delivery();
      });
    });
    first += segment.size();
  }
  return sizes;
}

}  // namespace qel::report
