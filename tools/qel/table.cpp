#include "runtime/scan/notes.h"
#include "tools/cli/timing.h"
#include "tools/qel/answer_rows.h"
#include "tools/qel/commands.h"
#include "tools/qel/notices.h"
#include "tools/qel/scan_flags.h"

namespace qel::tool {
namespace {

class TableCommand : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    arguments.text("DB", path_, "A database, or an annotation file or folder",
                   cli::Arguments::kRequired);
    arguments.texts("MEASURE", measures_, "A column: a measure or a covariate",
                    cli::Arguments::kRequired);
    arguments.text("-f,--file", definitions_, "A file of definitions that the measures may use");
    flags_.declare(arguments);
    format_.declare(arguments);
    timing_.declare(arguments);
    arguments.examples(
        "  qel table study.qeldb age 'count(OA, CA)' 'duration(REM) / 1min'\n"
        "  qel table study.qeldb ahi --format csv > ahi.csv");
  }

  void run() override {
    const store::Database database = open_for_reading(path_);
    timing_.lap("open");
    const frontend::Schema schema = engine::schema_of(database);
    const ir::Program program = frontend::lower_measures(
        definitions_ ? engine::read_source(*definitions_) : frontend::Source(), measures_, &schema);
    const scan::Query query =
        engine::compile(program, database, flags_.request(engine::Answer::kCohort));
    timing_.lap("compile");
    print_notes(program.warnings);
    print_notes(engine::check_names(query));
    const scan::Summary summary = print_measures(query, format_.get());
    flags_.finish();
    timing_.lap("scan");
    print_notes(scan::describe(summary, query.module()));
    timing_.report();
  }

 private:
  std::string path_;
  std::vector<std::string> measures_;
  std::optional<std::string> definitions_;
  ScanFlags flags_;
  cli::FormatOption format_;
  cli::Timing timing_;
};

const bool kTableListed = list<TableCommand>("table", "Print measures, one row a recording");

}  // namespace
}  // namespace qel::tool
