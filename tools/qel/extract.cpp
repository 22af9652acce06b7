#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

#include "runtime/scan/notes.h"
#include "tools/cli/timing.h"
#include "tools/engine/extraction.h"
#include "tools/qel/commands.h"
#include "tools/qel/event_rows.h"
#include "tools/qel/notices.h"
#include "tools/qel/scan_flags.h"

namespace qel::tool {
namespace {

// "A,B" is two labels, unless one label has that very name.
std::vector<std::string> split_labels(std::string_view list,
                                      const std::vector<std::string>& known) {
  if (std::ranges::count(known, list) > 0) return {std::string(list)};
  std::vector<std::string> labels;
  for (size_t start = 0; start <= list.size();) {
    const size_t comma = std::min(list.find(',', start), list.size());
    std::string label(list.substr(start, comma - start));
    label.erase(label.find_last_not_of(' ') + 1);
    label.erase(0, label.find_first_not_of(' '));
    labels.push_back(std::move(label));
    start = comma + 1;
  }
  return labels;
}

std::vector<std::string> read_labels(const std::vector<std::string>& lists,
                                     const store::Database& database) {
  if (lists.empty()) return {};
  const std::vector<std::string> known = engine::extractable_labels(database);
  std::vector<std::string> labels;
  for (const std::string& list : lists) {
    for (std::string& label : split_labels(list, known)) labels.push_back(std::move(label));
  }
  print_notes(engine::check_extracted_labels(labels, database));
  return labels;
}

void render_events(const extract::Batch& batch, std::span<const std::string> attributes,
                   cli::Rows& rows) {
  const store::Segment& segment = batch.segment;
  std::vector<std::optional<EventRows>> by_label(segment.labels().size());
  std::optional<uint32_t> current;
  std::string_view subject;
  for (const auto [recording, label, event] : batch.extractor.find_in_order(batch.targets)) {
    if (std::exchange(current, recording) != recording) subject = segment.subject(recording);
    if (!by_label[label]) by_label[label].emplace(segment, segment.labels()[label], attributes);
    by_label[label]->write(rows, subject, event);
    rows.end_row();
  }
}

class Extract : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    using cli::Arguments;
    arguments.text("DB", path_, "A database, or an annotation file or folder",
                   Arguments::kRequired);
    arguments.texts("--window", window_, "FROM TO: elapsed, as 90min 2h, or clock, as 23:30 01:00",
                    Arguments::kOptional, 2);
    for (RelationFlag& flag : relations_) arguments.text(flag.name, flag.formula, flag.help);
    arguments.texts("--labels", labels_, "L,...: only events of these labels");
    arguments.flag("--count", count_, "Print only how many events there are");
    flags_.declare(arguments);
    format_.declare(arguments);
    timing_.declare(arguments);
    arguments.exclusive({"--window", "--overlapping", "--covering", "--inside"});
    arguments.exclusive({"--window", "--set"});
    arguments.examples(
        "  qel extract study.qeldb --window 03:00 04:00\n"
        "  qel extract study.qeldb --overlapping CA --labels SPO2_DESAT,AROUSAL\n"
        "  qel extract study.qeldb --inside 'REM and not SPO2_ART' --labels OA --count");
  }

  void run() override {
    if (window_.size() > 2) throw cli::UsageError("--window takes one FROM and one TO");
    if (window_.empty() && chosen_relation() == nullptr) {
      throw cli::UsageError("give --window FROM TO, --overlapping F, --covering F or --inside F");
    }
    const store::Database database = open_for_reading(path_);
    const engine::Request request = flags_.request(engine::Answer::kIntervals);
    const extract::Extraction extraction{database, read_labels(labels_, database),
                                         engine::extraction_plan(request.plan), request.scan};
    timing_.lap("open");
    const std::vector<std::string> notes =
        count_ ? print_count(extraction, request) : print_events(extraction, request);
    flags_.finish();
    timing_.lap("scan");
    print_notes(notes);
    timing_.report();
  }

 private:
  struct RelationFlag {
    std::string name;
    extract::Relation relation;
    std::string help;
    std::optional<std::string> formula;
  };
  using Notes = std::vector<std::string>;

  const RelationFlag* chosen_relation() const {
    for (const RelationFlag& flag : relations_) {
      if (flag.formula) return &flag;
    }
    return nullptr;
  }

  Notes print_count(const extract::Extraction& extraction, const engine::Request& request) {
    std::atomic<size_t> count = 0;
    Notes notes = find(extraction, request, [&](const extract::Batch& batch) -> Delivery {
      size_t here = 0;
      batch.extractor.find(batch.targets, [&](const auto& found) { here += found.events.size(); });
      count += here;
      return [] {};
    });
    fmt::print("{}\n", count.load());
    return notes;
  }

  Notes print_events(const extract::Extraction& extraction, const engine::Request& request) {
    const std::vector<std::string> attributes = extraction.database.attribute_names();
    cli::RowWriter writer(format_.get(), event_columns(attributes));
    Notes notes = find(extraction, request, [&](const extract::Batch& batch) -> Delivery {
      cli::Rows rows = writer.new_rows();
      render_events(batch, attributes, rows);
      return [&writer, ready = std::move(rows)] { writer.write(ready); };
    });
    writer.finish();
    return notes;
  }

  Notes find(const extract::Extraction& extraction, const engine::Request& request,
             const extract::Consumer& consume) {
    const RelationFlag* flag = chosen_relation();
    if (flag == nullptr) {
      const size_t left_out =
          extraction.in_window(extract::Window::parse(window_[0], window_[1]), consume);
      if (left_out == 0) return {};
      return {fmt::format("note: {} recording{} left out for having no start time", left_out,
                          left_out == 1 ? "" : "s")};
    }
    const store::Database& database = extraction.database;
    const frontend::Schema schema = engine::schema_of(database);
    const ir::Program program =
        frontend::lower_formula(engine::formula_source(*flag->formula), &schema).program;
    const ir::Node& root = *program.formula;
    if (root.op == ir::Op::kLabel && request.scan.parameters.empty() &&
        database.statistics(root.name).events > 0) {
      extraction.by_label(root.name, flag->relation, consume);
      return {};
    }
    const scan::Query query = engine::compile(program, database, request);
    print_notes(engine::check_names(query));
    timing_.lap("compile");
    return scan::describe(extraction.by_formula(query, flag->relation, consume), query.module());
  }

  std::string path_;
  std::vector<std::string> window_;
  std::array<RelationFlag, 3> relations_ = {{
      {"--overlapping", extract::Relation::kOverlapping, "F: events during which F holds at all"},
      {"--covering", extract::Relation::kCovering, "F: events that span a whole interval of F"},
      {"--inside", extract::Relation::kInside, "F: events during which F holds throughout"},
  }};
  std::vector<std::string> labels_;
  bool count_ = false;
  ScanFlags flags_;
  cli::FormatOption format_;
  cli::Timing timing_;
};

const bool kExtractListed =
    list<Extract>("extract", "List the events in a window, or around others");

}  // namespace
}  // namespace qel::tool
