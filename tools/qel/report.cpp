#include "tools/report/report.h"

#include <fmt/core.h>

#include "tools/cli/escape.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/timing.h"
#include "tools/qel/commands.h"
#include "tools/qel/notices.h"
#include "tools/qel/scan_flags.h"

namespace qel::tool {
namespace {

class ReportCommand : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    arguments.text("DB", options_.database_name, "A database, or an annotation file or folder",
                   cli::Arguments::kRequired);
    formula_.declare(arguments);
    arguments.text("-o,--output", output_, "The HTML file to write", cli::Arguments::kRequired);
    arguments.text("--title", options_.title, "The page's heading (default: the file's name)");
    arguments.number("--timelines", options_.timelines, 0, report::kMaxTimelines,
                     "How many nights to sample for viewing");
    arguments.texts("--subject", options_.subjects, "Add this subject's night to the sample");
    flags_.declare_observation(arguments);
    flags_.declare(arguments);
    timing_.declare(arguments);
    arguments.examples(
        "  qel report study.qeldb -f protocol.qel -o report.html\n"
        "  qel report study.qeldb 'age >= 40 and eventually (CA and N3)' -o report.html");
  }

  void run() override {
    if (output_ == "-")
      throw cli::UsageError("a report cannot go to standard output; give -o FILE.html");
    const frontend::Source source = formula_.source(options_.database_name);
    const store::Database database = open_for_reading(options_.database_name, &options_.notes);
    timing_.lap("open");
    const report::Report made =
        report::make_report(source, database, flags_.request(engine::Answer::kCohort), options_);
    flags_.finish();
    timing_.lap("report");
    cli::throw_if_interrupted();
    report::save(made, output_);
    timing_.lap("write");
    print_notes(made.notes);
    fmt::print(stderr, "Wrote {}: {} of {} recordings in the cohort; timelines for {}\n",
               cli::printable(output_), made.cohort, made.recordings, made.timelines);
    timing_.report();
  }

 private:
  std::string output_;
  report::Options options_;
  FormulaFlags formula_;
  ScanFlags flags_;
  cli::Timing timing_;
};

const bool kReportListed = list<ReportCommand>("report", "Write a cohort's report as a web page");

}  // namespace
}  // namespace qel::tool
