// The stretches and gaps that make a formula hold.
#include <algorithm>
#include <utility>

#include "tools/engine/answers/answers.h"

namespace qel::engine {
namespace {

Columns witness_columns(const scan::Query& query, bool with_values) {
  Columns columns = {{"subject", Kind::kSubject},
                     {"witness", Kind::kInteger},
                     {"label"},
                     {"holds", Kind::kBoolean}};
  add_interval_columns(columns);
  if (query.has_wildcard()) columns.push_back({"wildcard"});
  for (std::string name : with_values ? query.variables() : std::vector<std::string>()) {
    while (std::ranges::count(columns, name, &Column::name) > 0) name += '_';
    columns.push_back({name, Kind::kValue});
  }
  return columns;
}

void add_piece(Rows& rows, const scan::WitnessPiece* piece, int64_t ticks_per_second) {
  if (piece == nullptr) {
    for (int field = 0; field < 5; ++field) rows.empty();
    return;
  }
  rows.text(piece->label);
  rows.boolean(piece->holds);
  rows.interval(piece->range, ticks_per_second);
}

void add_witnesses(const scan::Query& query, const scan::Witnesses& found, Rows& rows) {
  int64_t number = 0;
  for (const scan::Witness& witness : found.witnesses) {
    const bool same_subject = number > 0 && (&witness - 1)->hit.recording == witness.hit.recording;
    number = same_subject ? number + 1 : 1;
    const std::string_view subject = found.batch.segment->subject(witness.hit.recording);
    const std::span<const scan::WitnessPiece> pieces = found.pieces(witness);
    for (size_t i = 0; i < std::max<size_t>(pieces.size(), 1); ++i) {
      rows.text(subject);
      rows.integer(number);
      add_piece(rows, pieces.empty() ? nullptr : &pieces[i], witness.ticks_per_second);
      if (query.has_wildcard()) rows.text(query.wildcard_labels()[witness.hit.label]);
      for (const Rational& value : witness.values) rows.exact(value);
      rows.end_row();
    }
  }
}

}  // namespace

Prepared prepare_witnesses(const Asking& asking) {
  frontend::Lowered lowered = lower(asking);
  scan::WitnessOptions options = asking.question.witnesses;
  // Values cost another routine, which only a formula with leading variables needs.
  if (lowered.program.formula) options.values &= lowered.program.formula->op == ir::Op::kExists;
  const Compiled compiled =
      compile(asking, std::move(lowered),
              options.all || options.values ? Answer::kWitnesses : Answer::kOneWitness);
  const auto find = [options](const scan::Query& query, RowSink& sink) {
    const auto lay_out = [&](const scan::Witnesses& found, Rows& rows) {
      add_witnesses(query, found, rows);
    };
    return query.witnesses(options, rows_to<scan::Witnesses>(sink, lay_out));
  };
  return prepare_scan(asking, compiled, Role::kCriterion,
                      witness_columns(compiled.query, options.values), find);
}

}  // namespace qel::engine
