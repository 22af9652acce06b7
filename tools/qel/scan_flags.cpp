#include "tools/qel/scan_flags.h"

#include <fmt/core.h>

#include "runtime/base/error.h"
#include "tools/cli/interrupt.h"
#include "tools/engine/mix_ups.h"

namespace qel::tool {

void ScanFlags::declare(cli::Arguments& arguments) {
  arguments.texts("--set", settings_, "NAME=VALUE: override a `param`, as in delay=20s");
  arguments.choice("--plan", plan_, engine::plan_names(),
                   "Force a kind of seek, or (general) turn the quantifier rewrites off");
  arguments.text("--timeout", timeout_, "Stop with an error after this long, as in 30s or 5min");
  arguments.number("--work-limit", work_limit_, 1, uint64_t{1} << 62,
                   "Stop with an error once a search takes this many steps in one recording");
  arguments.threads(threads_);
}

void ScanFlags::declare_observation(cli::Arguments& arguments) {
  arguments.text("--at", at_, "The time at which the formula must hold (default: 0)");
}

engine::Request ScanFlags::request(engine::Answer answer) {
  scan::Options options{.at = scan::read_setting("--at", at_),
                        .threads = threads_,
                        .work_limit = work_limit_,
                        .interrupt = &cli::interrupt_flag()};
  if (timeout_) options.timeout = scan::read_setting("--timeout", *timeout_).to_double();
  for (const std::string& setting : settings_) {
    const size_t equals = setting.find('=');
    if (equals == std::string::npos) {
      throw cli::UsageError(fmt::format("--set takes NAME=VALUE, not '{}'", setting));
    }
    const std::string name = setting.substr(0, equals);
    options.parameters[name] = scan::read_setting("--set " + name, setting.substr(equals + 1));
  }
  options.progress = [this](size_t done, size_t total) {
    if (progress_) progress_->update(done, total);
  };
  progress_.emplace("scanning", "recordings");
  cli::catch_interrupts();
  return {answer, plan_, std::move(options)};
}

void FormulaFlags::declare(cli::Arguments& arguments) {
  arguments.text("FORMULA", text_, "The formula, in quotes");
  arguments.text("-f,--file", file_, "Read the formula from a file");
  arguments.exclusive({"FORMULA", "--file"});
}

frontend::Source FormulaFlags::source(const std::string& database) const {
  if (file_) return engine::read_source(*file_);
  if (!text_) throw cli::UsageError("give a formula, or -f FILE");
  const std::string& text = *text_;
  const bool is_module = text.ends_with(".so");
  std::error_code missing;
  if (!is_module && !text.ends_with(".qel") && std::filesystem::exists(text, missing) &&
      engine::is_formula_not_path(database)) {
    throw InputError(
        fmt::format("there is no database '{0}'; it comes before the formula, as in: {1} '{0}'",
                    database, text));
  }
  if (engine::is_file_not_formula(text)) {
    throw InputError(
        fmt::format("{0} is a file, not a formula; {1} {0}", text,
                    is_module ? "run a module with qel query DB --module" : "read it with -f"));
  }
  return engine::formula_source(text);
}

}  // namespace qel::tool
