#include <algorithm>

#include "runtime/base/parallel.h"
#include "runtime/formats/clock.h"
#include "runtime/formats/editing.h"
#include "runtime/formats/exporting.h"
#include "runtime/formats/plain_table.h"
#include "runtime/formats/words.h"
#include "tools/cli/output.h"
#include "tools/qel/commands.h"
#include "tools/qel/event_rows.h"
#include "tools/qel/import_summary.h"
#include "tools/qel/notices.h"

namespace qel::tool {
namespace {

// The plain table. A subject's first `recording` row has its covariates and its start time.
class PlainTable {
 public:
  explicit PlainTable(const store::Database& database) {
    for (const std::string& name : database.attribute_names()) add_column(name);
    for (const std::string& name : database.covariate_names()) add_column(name);
    for (const store::Segment& segment : database.segments()) {
      for (size_t i = 0; i < segment.size() && !timed_; ++i)
        timed_ = segment.start_time(i).has_value();
    }
  }

  std::vector<std::string> columns() const {
    std::vector<std::string> columns = event_columns(names_);
    if (timed_) columns.emplace_back(formats::kStartTimeColumn);
    return columns;
  }

  void write(const formats::EventList& list, cli::Rows& rows) const {
    const Recording& recording = list.recording();
    Cells cells(names_.size() + (timed_ ? 1 : 0));
    for (const auto& [name, value] : recording.covariates) cells[places_.at(name)] = value;
    if (recording.start) cells.back() = formats::to_iso(*recording.start);
    for (const Gap& piece : list.covered()) {
      write_row(rows, recording.subject, kRecordingLabel, {piece.start, piece.end}, cells);
    }
    for (const uint32_t index : list.order()) {
      for (const Attribute& attribute : list.attributes(index)) {
        cells[places_.at(recording.texts[attribute.name])] =
            formats::value_of(recording, attribute);
      }
      const Event& event = recording.events[index];
      write_row(rows, recording.subject, list.spelling(event), event, cells);
    }
  }

 private:
  using Cells = std::vector<std::optional<Value>>;

  void add_column(const std::string& name) {
    if (places_.emplace(name, names_.size()).second) names_.push_back(name);
  }

  // Leaves the cells empty.
  static void write_row(cli::Rows& rows, std::string_view subject, std::string_view label,
                        const Event& event, Cells& cells) {
    rows.text(subject);
    rows.text(label);
    rows.exact(event.start);
    rows.exact(event.end);
    rows.text(name_of(event.start == event.end ? Closed::kBoth : event.closed));
    for (std::optional<Value>& cell : cells) {
      rows.value(cell ? &*cell : nullptr);
      cell.reset();
    }
    rows.end_row();
  }

  std::vector<std::string> names_;
  formats::TextMap<size_t> places_;
  bool timed_ = false;
};

class Export : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    arguments.text("DB", path_, "A database, or an annotation file or folder",
                   cli::Arguments::kRequired);
    arguments.choice("--format", format_, {"table", "csv", "json", "annot", "bids"},
                     "Rows (default: a table on a terminal, else CSV), or Luna or BIDS files");
    arguments.text("-o,--output", folder_, "A new folder, for --format annot or bids");
    arguments.threads(threads_);
    arguments.examples(
        "  qel export study.qeldb > events.csv\n"
        "  qel export study.qeldb --format annot -o annots/\n"
        "  qel export night-nsrr.xml --format bids -o bids/");
  }

  void run() override {
    const bool to_files = format_ == "annot" || format_ == "bids";
    if (to_files == folder_.empty()) {
      throw cli::UsageError(
          to_files ? "--format " + format_ + " needs -o FOLDER"
                   : "-o goes with --format annot or bids; rows go to standard output");
    }
    const store::Database database = open_for_reading(path_);
    if (!to_files) {
      print(database);
      return;
    }
    const auto write = format_ == "annot" ? formats::write_luna_annots : formats::write_bids;
    cli::write_output(stderr,
                      describe_remarks("What the format cannot hold", write(database, folder_)));
  }

 private:
  cli::Format row_format() const {
    if (format_.empty()) return cli::FormatOption().get();
    if (format_ == "json") return cli::Format::kJson;
    return format_ == "csv" ? cli::Format::kCsv : cli::Format::kTable;
  }

  void print(const store::Database& database) const {
    const PlainTable table(database);
    cli::RowWriter writer(row_format(), table.columns());
    for (const store::Segment& segment : database.segments()) {
      parallel_in_order(segment.size(), threads_, [&](size_t recording) -> Delivery {
        cli::Rows rows = writer.new_rows();
        table.write(formats::EventList(segment.read(recording)), rows);
        return [&writer, ready = std::move(rows)] { writer.write(ready); };
      });
    }
    writer.finish();
  }

  std::string path_;
  std::string format_;
  std::string folder_;
  unsigned threads_ = 0;
};

const bool kExportListed = list<Export>("export", "Print every event, or write Luna or BIDS files");

}  // namespace
}  // namespace qel::tool
