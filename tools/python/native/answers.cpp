// The columns are those of the commands; see tools/qel/answer_rows.cpp.
#include <algorithm>

#include "tools/engine/attrition.h"
#include "tools/python/native/columns.h"
#include "tools/python/native/operations.h"
#include "tools/python/native/question.h"
#include "tools/report/report.h"

namespace qel::python {
namespace {

template <class Result, class Fill>
scan::Consumer<Result> gathering(Table& table, Fill fill) {
  return [&table, fill](const Result& result) {
    return table.gather([&](Chunk& chunk) { fill(result, chunk); });
  };
}

std::vector<Heading> hit_headings(const scan::Query& query) {
  if (query.has_wildcard()) return {{"subject", Kind::kSubject}, {"label", Kind::kText}};
  return {{"subject", Kind::kSubject}};
}

std::vector<Heading> witness_headings(const scan::Query& query) {
  std::vector<Heading> headings = {{"subject", Kind::kSubject},
                                   {"witness", Kind::kInteger},
                                   {"label", Kind::kText},
                                   {"holds", Kind::kBoolean}};
  add_interval_headings(headings);
  if (query.has_wildcard()) headings.push_back({"wildcard", Kind::kText});
  for (std::string name : query.variables()) {
    while (std::ranges::count(headings, name, &Heading::name) > 0) name += '_';
    headings.push_back({name, Kind::kValue});
  }
  return headings;
}

void fill_witness(const scan::Query& query, const scan::Witnesses& found,
                  const scan::Witness& witness, int64_t number, Chunk& chunk) {
  constexpr int kPieceCells = 5;
  const std::span<const scan::WitnessPiece> pieces = found.pieces(witness);
  for (size_t i = 0; i < std::max<size_t>(pieces.size(), 1); ++i) {
    chunk.next().text(found.batch.segment->subject(witness.hit.recording));
    chunk.next().integer(number);
    if (pieces.empty()) {
      for (int cell = 0; cell < kPieceCells; ++cell) chunk.next().none();
    } else {
      chunk.next().text(pieces[i].label);
      chunk.next().byte(pieces[i].holds ? 1 : 0);
      chunk.interval(pieces[i].range, witness.ticks_per_second);
    }
    if (query.has_wildcard()) chunk.next().text(query.wildcard_labels()[witness.hit.label]);
    for (const Rational& value : witness.values) chunk.next().value_once(value);
  }
}

}  // namespace

void answer_cohort(const Request& request, Reply& reply) {
  const Question question(request, engine::Answer::kCohort);
  const scan::Query query = question.compile_criterion(question.lower().program, reply);
  Table table(hit_headings(query), false);
  const auto fill = [&](const scan::Cohort& cohort, Chunk& chunk) {
    for (const scan::Hit hit : cohort.hits) {
      chunk.next().text(cohort.batch.segment->subject(hit.recording));
      if (query.has_wildcard()) chunk.next().text(query.wildcard_labels()[hit.label]);
    }
  };
  add_counts(query.cohort(gathering<scan::Cohort>(table, fill)), reply);
  std::move(table).send(reply);
}

void answer_intervals(const Request& request, Reply& reply) {
  const Question question(request, engine::Answer::kIntervals);
  const scan::Query query = question.compile(reply);
  if (query.module().contradictory != 0) question.check_criterion(query, reply);
  std::vector<Heading> headings = hit_headings(query);
  add_interval_headings(headings);
  Table table(headings, request.has("exact"));
  const auto fill = [&](const scan::Intervals& found, Chunk& chunk) {
    for (const scan::SatisfactionSet& set : found.sets) {
      const std::string_view subject = found.batch.segment->subject(set.hit.recording);
      for (size_t i = 0; i < set.count; ++i) {
        chunk.next().text(subject);
        if (query.has_wildcard()) chunk.next().text(query.wildcard_labels()[set.hit.label]);
        chunk.interval(found.interval(set, i), set.ticks_per_second);
      }
    }
  };
  add_counts(query.intervals(gathering<scan::Intervals>(table, fill)), reply);
  std::move(table).send(reply);
}

void answer_witnesses(const Request& request, Reply& reply) {
  const Question question(request, engine::Answer::kWitnesses);
  const scan::Query query = question.compile_criterion(question.lower().program, reply);
  scan::WitnessOptions options{.all = request.has("all"), .values = true};
  options.cap = request.number("max_witnesses", options.cap);
  Table table(witness_headings(query), request.has("exact"));
  const auto fill = [&](const scan::Witnesses& found, Chunk& chunk) {
    int64_t number = 0;
    uint32_t recording = 0;
    for (const scan::Witness& witness : found.witnesses) {
      if (std::exchange(recording, witness.hit.recording) != witness.hit.recording) number = 0;
      fill_witness(query, found, witness, ++number, chunk);
    }
  };
  add_counts(query.witnesses(options, gathering<scan::Witnesses>(table, fill)), reply);
  std::move(table).send(reply);
}

void answer_table(const Request& request, Reply& reply) {
  const scan::Query query = Question(request, engine::Answer::kCohort).compile(reply);
  std::vector<Heading> headings = {{"subject", Kind::kSubject}};
  for (const abi::Measure& measure : query.module().measures) {
    headings.push_back(
        {measure.heading, measure.covariate != nullptr ? Kind::kValue : Kind::kMeasure});
  }
  Table table(headings, false);
  const auto fill = [&](const scan::Measures& found, Chunk& chunk) {
    auto cell = found.cells.begin();
    for (size_t i = 0; i < found.batch.count; ++i) {
      chunk.next().text(found.batch.segment->subject(found.batch.first + i));
      for (const std::optional<store::ValueColumn>& covariate : found.covariates) {
        const std::optional<Rational>& number = *cell++;
        if (covariate) {
          chunk.next().value((*covariate)[found.batch.first + i]);
        } else {
          number ? chunk.next().measure(number->to_double()) : chunk.next().none();
        }
      }
    }
  };
  add_counts(query.measures(gathering<scan::Measures>(table, fill)), reply);
  std::move(table).send(reply);
}

void answer_attrition(const Request& request, Reply& reply) {
  const Question question(request, engine::Answer::kCohort);
  const frontend::Lowered formula = question.lower();
  const scan::Query query = question.compile_criterion(formula.program, reply);
  add_counts(query.count(), reply);
  std::vector<engine::AttritionStep> steps =
      engine::attrition(formula, question.part(), question.settings());
  steps.insert(steps.begin(), {"all recordings", question.part().size()});
  std::vector<Heading> headings = {{"criterion", Kind::kText}};
  for (const char* name : {"remaining", "excluded", "excluded_alone", "unknown"}) {
    headings.push_back({name, Kind::kInteger});
  }
  Table table(headings, false);
  table.gather([&](Chunk& chunk) {
    for (const engine::AttritionStep& step : steps) {
      chunk.next().text(step.criterion);
      for (const uint64_t count : {step.remaining, step.excluded, step.excluded_alone,
                                   step.summary.unknown + step.summary.no_start_time}) {
        chunk.next().integer(static_cast<int64_t>(count));
      }
    }
  })();
  std::move(table).send(reply);
}

void write_report(const Request& request, Reply& reply) {
  const Question question(request, engine::Answer::kCohort);
  report::Options options{.title = request.text("title"), .subjects = request.texts("subject")};
  options.database_name = request.text("name", options.database_name);
  options.repeatable = request.has("repeatable");
  options.import_words = request.texts("import_word");
  options.notes = request.texts("import_note");
  options.timelines = request.number("timelines", options.timelines);
  const report::Report made =
      report::make_report(question.source(), question.part(), question.settings(), options);
  report::save(made, request.text("output"));
  reply.add_notes(made.notes);
}

}  // namespace qel::python
