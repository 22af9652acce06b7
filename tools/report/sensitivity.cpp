#include "tools/report/sensitivity.h"

#include "tools/engine/clauses.h"

namespace qel::report {
namespace {

// Takes rows of a value and a count.
class SweepRows final : public engine::RowSink, private engine::Rows {
 public:
  explicit SweepRows(Sweep& sweep) : sweep_(sweep) {}

  void begin(const engine::Columns& /*columns*/) override {}
  Delivery add(const Fill& fill) override {
    fill(*this);
    return [] {};
  }

 private:
  void text(std::string_view field) override { sweep_.values.emplace_back(std::string(field)); }
  void value(const Value* field) override { sweep_.values.push_back(*field); }
  void exact(const Rational& field) override { sweep_.values.emplace_back(field); }
  void integer(int64_t field) override { sweep_.sizes.push_back(static_cast<uint64_t>(field)); }
  void boolean(bool /*field*/) override {}
  void decimal(double /*field*/) override {}
  void empty() override {}
  void interval(CellRange /*range*/, int64_t /*ticks_per_second*/) override {}
  void end_row() override {}

  Sweep& sweep_;
};

}  // namespace

Sweep sweep(const frontend::Source& formula, const store::Database& database,
            const engine::Settings& settings, const std::string& clause) {
  Sweep made{engine::read_by(clause).name};
  SweepRows rows(made);
  engine::ask(database, {.source = formula, .by = {clause}, .count = true}, settings,
              {rows, [](const engine::Notices&) {}});
  return made;
}

Simulated simulate(const frontend::Source& formula, const store::Database& database,
                   const engine::Settings& settings, const engine::Jitter& jitter) {
  const scan::Query compiled =
      engine::compile_for_jitter(
          engine::asking_of(database, {.source = formula, .jitter = jitter}, settings))
          .query;
  return {jitter,
          engine::simulate(compiled.on(compiled.database(), settings.scan), database, jitter)};
}

}  // namespace qel::report
