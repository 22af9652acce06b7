#include "tools/qelc/compile.h"

#include <fmt/core.h>

#include <fstream>

#include "codegen/backend.h"
#include "codegen/shared_object.h"
#include "ir/print.h"
#include "runtime/base/error.h"
#include "tools/cli/command.h"
#include "tools/engine/engine.h"
#include "tools/engine/mix_ups.h"
#include "tools/engine/notices.h"

namespace qel::tool {
namespace {

// A slip such as `-o night.xml` must not cost the user that file.
void require_replaceable(const std::filesystem::path& path) {
  std::error_code missing;
  if (!std::filesystem::is_regular_file(path, missing) || path.extension() == ".so") return;
  constexpr std::string_view kElfMagic = "\177ELF";
  std::string opening(kElfMagic.size(), '\0');
  std::ifstream(path, std::ios::binary).read(opening.data(), std::ssize(opening));
  if (opening == kElfMagic || std::filesystem::file_size(path, missing) == 0) return;
  throw InputError(
      fmt::format("{} exists and is not a module; name the output FILE.so", path.string()));
}

class Compile : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    arguments.text("FILE", file_, "A file with a formula");
    arguments.text("-e,--formula", formula_, "The formula itself");
    arguments.text("-o,--output", output_, "The shared object to write");
    arguments.choice("--emit", emit_, {"ast", "ir", "llvm", "asm"}, "Stop there, and print it");
    arguments.choice("--cpu", cpu_, {"portable", "native"},
                     "For any processor of this architecture (default), or for ones like this");
    arguments.choice("--plan", plan_, engine::plan_names(), "As for qel query");
    arguments.flag("--print-passes", print_passes_,
                   "Print the IR after each pass, on standard error");
    arguments.exclusive({"FILE", "--formula"});
    arguments.exclusive({"--output", "--emit"});
    arguments.examples(
        "  qelc protocol.qel -o protocol.so\n"
        "  qel query study.qeldb --module protocol.so\n"
        "  qelc -e 'exists x: always[x] CA and WAKE @ x' --emit=ir");
  }

  void run() override {
    if (!file_ && !formula_) throw cli::UsageError("give a FILE, or -e FORMULA");
    if (!output_ && emit_.empty()) throw cli::UsageError("give -o FILE.so, or --emit");
    const frontend::Source source = read();
    if (emit_ == "ast") {
      fmt::print("{}", frontend::print_ast(source));
      return;
    }
    ir::PlanOptions options = engine::plan_options(plan_);
    options.for_any_database = true;
    if (print_passes_)
      options.trace = [](const std::string& text) { fmt::print(stderr, "{}", text); };
    const ir::Plan plan = ir::make_plan(frontend::lower_formula(source, nullptr).program, options);
    if (cli::is_strict()) engine::refuse_warnings(plan.program.warnings);
    for (const std::string& warning : plan.program.warnings)
      fmt::print(stderr, "qelc: {}\n", warning);
    const auto generate = [&](codegen::Output output) {
      return codegen::compile_ahead(plan, cpu_ == "native", engine::forced_effort(), output);
    };
    if (output_) {
      std::error_code missing;
      if (file_ && std::filesystem::equivalent(*file_, *output_, missing)) {
        throw cli::UsageError("-o names the formula's own file");
      }
      require_replaceable(*output_);
      codegen::link_shared_object(generate(codegen::Output::kObject), *output_);
    } else if (emit_ == "ir") {
      fmt::print("{}", ir::print(plan));
    } else {
      const auto output = emit_ == "llvm" ? codegen::Output::kLlvm : codegen::Output::kAssembly;
      for (const std::string& text : generate(output)) fmt::print("{}", text);
    }
  }

 private:
  frontend::Source read() const {
    if (file_) {
      if (!engine::is_formula_not_path(*file_)) return engine::read_source(*file_);
      throw InputError(
          fmt::format("there is no file '{0}'; for a formula, write -e '{0}'", *file_));
    }
    const std::string text = formula_.value_or("");
    if (!engine::is_file_not_formula(text)) return engine::formula_source(text);
    throw InputError(fmt::format("{} is a file, not a formula; leave out -e", text));
  }

  std::optional<std::string> file_;
  std::optional<std::string> formula_;
  std::optional<std::string> output_;
  std::string emit_;
  std::string cpu_ = "portable";
  std::string plan_ = "auto";
  bool print_passes_ = false;
};

}  // namespace

int run_qelc(int argc, char** argv) {
  Compile compile;
  return cli::run_program("qelc", "Compiles a QEL formula to a module that runs on any database.",
                          compile, argc, argv);
}

}  // namespace qel::tool
