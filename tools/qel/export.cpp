#include <cstdio>

#include "runtime/base/parallel.h"
#include "runtime/formats/night/plain_table.h"
#include "runtime/formats/writers/exporting.h"
#include "runtime/scan/finding_warnings.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/output.h"
#include "tools/cli/printer.h"
#include "tools/engine/event_columns.h"
#include "tools/qel/commands.h"
#include "tools/qel/import_summary.h"
#include "tools/qel/notices.h"
#include "tools/qel/plain_rows.h"

namespace qel::tool {
namespace {

bool has_start_times(const store::Database& database) {
  for (const store::Segment& segment : database.segments()) {
    for (size_t i = 0; i < segment.size(); ++i) {
      if (segment.start_time(i)) return true;
    }
  }
  return false;
}

void render_recording(const PlainRows& table, const formats::EventList& list, engine::Rows& rows) {
  table.for_each(list, [&](const PlainRows::Row& row) {
    rows.text(list.recording().subject);
    rows.text(row.spelling);
    rows.exact(row.event.start);
    rows.exact(row.event.end);
    rows.text(name_of(row.event.start == row.event.end ? Closed::kBoth : row.event.closed));
    for (const std::optional<Value>& field : row.fields) rows.value(field ? &*field : nullptr);
    rows.end_row();
  });
}

class Export : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    arguments.text("DB", path_, "A database, or an annotation file or folder",
                   cli::Arguments::kRequired);
    std::vector<std::string> formats = cli::format_names();
    formats.insert(formats.end(), {"annot", "bids"});
    arguments.choice("--format", format_, formats,
                     "Rows (default: a table on a terminal, else CSV), or Luna or BIDS files");
    arguments.text("-o,--output", output_,
                   "A new file for the rows, or a new folder for --format annot or bids");
    arguments.threads(threads_);
    arguments.examples(
        "  qel export study.qeldb > events.csv\n"
        "  qel export study.qeldb --format annot -o annots/\n"
        "  qel export night-nsrr.xml --format bids -o bids/");
  }

  void run() override {
    const bool to_files = format_ == "annot" || format_ == "bids";
    if (to_files && output_.empty()) {
      throw cli::UsageError("--format " + format_ + " needs -o FOLDER");
    }
    if (format_.empty() && !output_.empty()) {
      throw cli::UsageError(
          "-o needs --format: csv or json for a file, annot or bids for a folder");
    }
    const store::Database database = open_for_reading(path_);
    // A stored database told of these when it was imported.
    if (!store::Database::is_database(path_)) print_notes(scan::warn_of_findings(database));
    if (output_.empty()) {
      print(database);
      return;
    }
    cli::catch_interrupts();
    if (!to_files) {
      save(database);
      return;
    }
    const auto write = format_ == "annot" ? formats::write_luna_annots : formats::write_bids;
    const formats::Remarks losses = write(database, output_, cli::throw_if_interrupted);
    cli::write_output(stderr, describe_remarks("What the format cannot hold", losses));
  }

 private:
  void save(const store::Database& database) const {
    formats::StagedOutput file(output_, formats::StagedOutput::Kind::kFile);
    if (std::freopen(file.draft().c_str(), "w", stdout) == nullptr) {
      store::report_failure("write", output_);
    }
    print(database);
    cli::flush_output(stdout);
    file.commit();
  }

  void print(const store::Database& database) const {
    const bool timed = has_start_times(database);
    const PlainRows table(database, timed);
    engine::Columns columns = engine::event_columns(table.names());
    if (timed) columns.push_back({std::string(formats::kStartTimeColumn)});
    const cli::Printer printer = cli::printer(format_);
    printer->begin(columns);
    for (const store::Segment& segment : database.segments()) {
      parallel_in_order(segment.size(), threads_, [&](size_t recording) {
        const formats::EventList list(segment.read(recording));
        return printer->add([&](engine::Rows& rows) { render_recording(table, list, rows); });
      });
    }
    printer->end();
  }

  std::string path_;
  std::string format_;
  std::string output_;
  unsigned threads_ = 0;
};

const bool kExportListed = list<Export>("export", "Print every event, or write Luna or BIDS files");

}  // namespace
}  // namespace qel::tool
