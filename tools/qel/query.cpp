#include <fmt/core.h>

#include "ir/explain.h"
#include "runtime/scan/load.h"
#include "runtime/scan/notes.h"
#include "tools/cli/timing.h"
#include "tools/engine/time_zero.h"
#include "tools/qel/answer_rows.h"
#include "tools/qel/commands.h"
#include "tools/qel/notices.h"
#include "tools/qel/scan_flags.h"

namespace qel::tool {
namespace {

class QueryCommand : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    arguments.text("DB", path_, "A database, or an annotation file or folder",
                   cli::Arguments::kRequired);
    formula_.declare(arguments);
    arguments.text("--module", module_, "Run a module that qelc compiled");
    arguments.flag("--count", count_, "Print only how many recordings match");
    arguments.flag("--intervals", intervals_, "Print when the formula holds");
    arguments.choice("--witness", witness_, {"one", "all"},
                     "Print the stretches and gaps that make it hold");
    arguments.flag("--attrition", attrition_, "Print how many remain after each top-level `and`");
    arguments.number("--max-witnesses", witness_cap_, 1, uint64_t{1} << 40,
                     "The most that --witness all lists for one subject");
    flags_.declare_observation(arguments);
    flags_.declare(arguments);
    arguments.flag("--explain", explain_, "Say on standard error how the formula runs");
    format_.declare(arguments);
    timing_.declare(arguments);
    arguments.exclusive({"FORMULA", "--file", "--module"});
    arguments.exclusive({"--count", "--intervals", "--witness", "--attrition"});
    arguments.exclusive({"--module", "--attrition"});
    arguments.examples(
        "  qel query study.qeldb 'eventually (CA and N3)'\n"
        "  qel query study.qeldb 'CA and eventually[20s] SPO2_DESAT' --intervals\n"
        "  qel query study.qeldb -f protocol.qel --set delay=20s --attrition\n"
        "  qel query annotations/ 'eventually always[30] OA' --witness one");
  }

  void run() override {
    const std::optional<frontend::Source> source =
        module_ ? std::nullopt : std::optional(formula_.source(path_));
    const store::Database database = open_for_reading(path_);
    timing_.lap("open");
    const engine::Request request = flags_.request(answer());
    const scan::Query query =
        source ? compile(*source, database, request) : load(database, request);
    print_notes(lowered_.program.warnings);
    print_notes(engine::check_names(query));
    if (!intervals_ || query.module().contradictory != 0) print_notes(scan::check_criterion(query));
    if (source && !intervals_) print_notes(engine::check_time_zero(lowered_.program, request.scan));
    if (intervals_ && request.scan.at != 0) {
      print_notes({"note: --at is ignored, as --intervals gives every time at which it holds"});
    }
    timing_.lap("check");
    const scan::Summary summary = print_answer(query, request);
    flags_.finish();
    timing_.lap("scan");
    print_notes(scan::describe(summary, query.module()));
    timing_.report();
  }

 private:
  scan::WitnessOptions witness_options() const {
    return {.all = witness_ == "all",
            .values = format_.get() != cli::Format::kCsv,
            .cap = witness_cap_};
  }

  engine::Answer answer() const {
    if (witness_.empty()) return intervals_ ? engine::Answer::kIntervals : engine::Answer::kCohort;
    const scan::WitnessOptions options = witness_options();
    return options.all || options.values ? engine::Answer::kWitnesses : engine::Answer::kOneWitness;
  }

  scan::Query compile(const frontend::Source& source, const store::Database& database,
                      const engine::Request& request) {
    const frontend::Schema schema = engine::schema_of(database);
    lowered_ = frontend::lower_formula(source, &schema);
    const ir::Plan plan = engine::make_plan(lowered_.program, database, request);
    if (explain_) fmt::print(stderr, "{}", ir::explain(plan));
    scan::Query query = engine::compile(plan, database, request.scan);
    timing_.lap("compile");
    return query;
  }

  scan::Query load(const store::Database& database, const engine::Request& request) {
    scan::Query query(scan::load_module(module_.value_or("")), database, request.scan);
    if (request.plan != "auto") print_notes({"note: a module keeps the plan that qelc gave it"});
    if (explain_) fmt::print(stderr, "{}", query.module().explanation);
    timing_.lap("load");
    return query;
  }

  scan::Summary print_answer(const scan::Query& query, const engine::Request& request) const {
    if (intervals_) return print_intervals(query, format_.get());
    if (!witness_.empty()) return print_witnesses(query, witness_options(), format_.get());
    if (!count_ && !attrition_) return print_cohort(query, format_.get());
    const scan::Summary summary = query.count();
    if (count_) {
      fmt::print("{}\n", summary.hits);
    } else {
      print_attrition(engine::attrition(lowered_, query.database(), request),
                      query.database().size(), format_.get());
    }
    return summary;
  }

  std::string path_;
  FormulaFlags formula_;
  std::optional<std::string> module_;
  bool count_ = false;
  bool intervals_ = false;
  bool attrition_ = false;
  bool explain_ = false;
  std::string witness_;
  uint64_t witness_cap_ = scan::WitnessOptions().cap;
  ScanFlags flags_;
  cli::FormatOption format_;
  cli::Timing timing_;
  frontend::Lowered lowered_;
};

const bool kQueryListed = list<QueryCommand>("query", "Find the recordings that meet a formula");

}  // namespace
}  // namespace qel::tool
