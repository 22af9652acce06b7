#include "tools/python/native/question.h"

#include <fmt/core.h>

#include "runtime/scan/notes.h"
#include "tools/engine/mix_ups.h"
#include "tools/engine/time_zero.h"
#include "tools/python/native/operations.h"

namespace qel::python {
namespace {

scan::Options scan_options(const Request& request) {
  scan::Options options{.at = scan::read_setting("at", request.text("at", "0")),
                        .threads = static_cast<unsigned>(request.number("threads")),
                        .interrupt = &request.interrupt()};
  options.work_limit = request.number("work_limit", options.work_limit);
  if (request.has("timeout")) {
    options.timeout = scan::read_setting("timeout", request.text("timeout")).to_double();
  }
  const std::vector<std::string> names = request.texts("parameter");
  const std::vector<std::string> values = request.texts("value");
  for (size_t i = 0; i < names.size(); ++i) {
    options.parameters[names[i]] = scan::read_setting(names[i], values.at(i));
  }
  return options;
}

}  // namespace

Question::Question(const Request& request, engine::Answer answer)
    : request_(request),
      part_(request.database("database")),
      whole_(request.has("whole") ? request.database("whole") : part_),
      settings_{answer, request.text("plan", "auto"), scan_options(request)} {}

frontend::Source Question::source() const {
  if (request_.has("file")) return engine::read_source(request_.text("file"));
  const std::string text = request_.text("formula");
  if (!engine::is_file_not_formula(text)) return engine::formula_source(text);
  throw frontend::Diagnostic(
      fmt::format("{0} is a file, but a str is QEL text; {1}", text,
                  text.ends_with(".so") ? "give the Path of the formula that it was compiled from"
                                        : fmt::format("pass pathlib.Path(\"{}\")", text)));
}

frontend::Lowered Question::lower() const {
  const frontend::Schema schema = engine::schema_of(whole_);
  if (!request_.has("measure")) return frontend::lower_formula(source(), &schema);
  return {.program = frontend::lower_measures(source(), request_.texts("measure"), &schema)};
}

scan::Query Question::compile(const ir::Program& program, Reply& reply) const {
  scan::Query query = engine::compile(program, part_, settings_);
  query.set_whole(whole_);
  if (is_first_part()) reply.add_notes(program.warnings);
  if (is_first_part()) reply.add_notes(engine::check_names(query.on(whole_, settings_.scan)));
  return query;
}

scan::Query Question::compile_criterion(const ir::Program& program, Reply& reply) const {
  scan::Query query = compile(program, reply);
  check_criterion(query, reply);
  if (is_first_part()) reply.add_notes(engine::check_time_zero(program, settings_.scan));
  return query;
}

void Question::check_criterion(const scan::Query& query, Reply& reply) const {
  if (is_first_part()) reply.add_notes(scan::check_criterion(query));
}

void add_counts(const scan::Summary& summary, Reply& reply) {
  reply.add("unknown", summary.unknown);
  reply.add("no_start_time", summary.no_start_time);
  reply.add("capped", summary.capped);
}

void describe_counts(const Request& request, Reply& reply) {
  abi::Module module{};
  module.measures.size = std::ssize(request.all("measure"));
  reply.add_notes(scan::describe({.unknown = request.number("unknown"),
                                  .no_start_time = request.number("no_start_time"),
                                  .capped = request.number("capped")},
                                 module));
}

void list_needed_labels(const Request& request, Reply& reply) {
  const Question question(request, engine::Answer::kCohort);
  const scan::Query query =
      engine::compile(question.lower().program, question.part(), question.settings());
  for (const char* label : query.module().labels) reply.add("label", label);
  if (!query.has_wildcard()) return;
  for (const std::string& label : query.wildcard_labels()) reply.add("label", label);
}

}  // namespace qel::python
