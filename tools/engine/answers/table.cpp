// Measures, one row a recording or one row an event.
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "tools/engine/answers/answers.h"
#include "tools/engine/clauses.h"

namespace qel::engine {
namespace {

void add_extent(const scan::EventRow& event, Rows& rows) {
  rows.exact(seconds_of(event.range.start, event.ticks_per_second));
  if (event.range.endless()) return rows.decimal(std::numeric_limits<double>::infinity());
  rows.exact(seconds_of(event.range.end, event.ticks_per_second));
}

void add_measures(const std::vector<bool>& is_time, const scan::Measures& found, Rows& rows) {
  size_t field = 0;
  for (size_t row = 0; row < found.recordings.size(); ++row) {
    const uint32_t recording = found.recordings[row];
    rows.text(found.batch.segment->subject(recording));
    if (!found.events.empty()) add_extent(found.events[row], rows);
    for (size_t column = 0; column < is_time.size(); ++column, ++field) {
      const std::optional<store::ValueColumn>& covariate = found.covariates[column];
      if (const std::optional<Rational>& number = found.fields[field]) {
        is_time[column] ? rows.seconds(number->to_double()) : rows.decimal(number->to_double());
      } else if (!found.texts.empty() && found.texts[field] != nullptr) {
        rows.text(*found.texts[field]);
      } else {
        rows.value(covariate ? (*covariate)[recording] : nullptr);
      }
    }
    rows.end_row();
  }
}

// The same measure may come twice, but `as` must not give two things one name.
void check_headings(const Columns& columns, const std::vector<NamedMeasure>& measures) {
  for (const auto& [measure, heading] : measures) {
    if (measure == heading || std::ranges::count(columns, heading, &Column::name) == 1) continue;
    throw InputError(fmt::format("two columns would have the heading '{}'", heading));
  }
}

}  // namespace

Prepared prepare_table(const Asking& asking) {
  const Question& question = asking.question;
  std::vector<NamedMeasure> named;
  std::vector<std::string> measures;
  measures.reserve(question.measures.size());
  for (const std::string& text : question.measures) {
    measures.push_back(named.emplace_back(read_measure(text)).measure);
  }
  const frontend::Schema schema = schema_of(asking.whole);
  const frontend::TableOptions options{
      .where = question.where, .overrides = asking.overrides, .each = question.each};
  const Compiled compiled =
      compile(asking, {frontend::lower_measures(question.source, measures, &schema, options)},
              Answer::kCohort);

  Columns columns = {{"subject", Kind::kSubject}};
  if (question.each) columns.insert(columns.end(), {{"start", Kind::kTime}, {"end", Kind::kTime}});
  std::vector<bool> is_time;
  for (size_t i = 0; i < named.size(); ++i) {
    is_time.push_back(compiled.lowered.program.measures[i].is_time);
    const bool may_be_text =
        compiled.query.module().measures[i].covariate != nullptr || (question.each && !is_time[i]);
    columns.push_back({named[i].heading, may_be_text ? Kind::kValue : Kind::kMeasure});
  }
  check_headings(columns, named);
  const auto find = [is_time](const scan::Query& query, RowSink& sink) {
    return query.measures(rows_to<scan::Measures>(
        sink,
        [&](const scan::Measures& found, Rows& rows) { add_measures(is_time, found, rows); }));
  };
  return prepare_scan(asking, compiled, question.where ? Role::kCriterion : Role::kOther, columns,
                      find);
}

}  // namespace qel::engine
