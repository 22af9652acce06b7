#include "tools/cli/command.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "runtime/base/error.h"
#include "tools/cli/escape.h"
#include "tools/cli/output.h"

namespace qel::cli {
namespace {

constexpr int kBadInput = 1;
constexpr int kBadUsage = 2;
constexpr int kInternalError = 70;
constexpr int kInterrupted = 130;

bool strict = false;

void declare_command(CLI::App& app, Command& command) {
  Arguments arguments(app);
  command.declare(arguments);
  arguments.flag("--strict", strict, "Make any warning an error");
}

int fail(const std::string& program, const std::string& message, int status) {
  std::fflush(stdout);
  // A compiler diagnostic already says where it is and that it is an error.
  const bool located = message.substr(0, message.find('\n')).find(": error: ") != std::string::npos;
  std::string line = (located ? "" : program + ": error: ") + printable_lines(message);
  if (!line.ends_with('\n')) line += '\n';
  std::fputs(line.c_str(), stderr);
  return status;
}

std::string describe_unexpected(std::vector<std::string> words) {
  std::erase(words, "--");
  std::string message = words.size() == 1 ? "unexpected argument:" : "unexpected arguments:";
  for (const std::string& word : words) message.append(" ").append(word);
  const auto is_flag = [](const std::string& word) { return word.starts_with('-'); };
  const auto names_output = [](const std::string& word) {
    return word == "-o" || word == "--output";
  };
  if (std::ranges::any_of(words, names_output)) {
    return message + "; results go to standard output, so write > FILE";
  }
  if (std::ranges::any_of(words, is_flag)) return message;
  return message + "; put quotes around a formula, or anything else with spaces";
}

std::string describe_missing_value(const CLI::Option& option) {
  const int count = option.get_items_expected_min();
  std::string message = option.get_name() + " needs ";
  message += count > 1 ? std::to_string(count) + " values" : "a value";
  const std::string type = option.get_type_name();  // as in TEXT:{one,all}
  const size_t choices = type.find('{');
  return choices == std::string::npos ? message : message + " from " + type.substr(choices);
}

std::string describe_misuse(const CLI::App& app, const CLI::ParseError& error) {
  // These come first, as the value of an unknown flag can cause any other fault.
  if (app.remaining_size(true) > 0) return describe_unexpected(app.remaining(true));
  std::string message = error.what();
  if (error.get_name() != "ArgumentMismatch") return message;
  const CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
  const CLI::Option* option = command.get_option_no_throw(message.substr(0, message.find(':')));
  if (option == nullptr) return message;
  if (message.find("At Most") != std::string::npos) return option->get_name() + " is given twice";
  return describe_missing_value(*option);
}

int fail_misused(const CLI::App& app, const CLI::ParseError& error) {
  std::string command = app.get_name();
  for (const CLI::App* subcommand : app.get_subcommands()) command += " " + subcommand->get_name();
  return fail(app.get_name(),
              describe_misuse(app, error) + "\n`" + command + " --help` lists the arguments.",
              kBadUsage);
}

int parse_and_run(CLI::App& app, int argc, const char* const* argv,
                  const std::function<void()>& run) {
  app.set_version_flag("--version", app.get_name() + " " QEL_VERSION);
  // Writes to a closed pipe then fail with EPIPE. Unlike SIG_IGN, children do not inherit this.
  std::signal(SIGPIPE, [](int) {});
  try {
    app.parse(argc, argv);
    run();
    flush_output(stdout);
    return 0;
  } catch (const std::system_error& error) {
    // The reader, such as `head`, has all that it wants.
    if (error.code() == std::errc::broken_pipe && std::ferror(stdout) != 0) return 0;
    return fail(app.get_name(), error.what(), kBadInput);
  } catch (const CLI::ParseError& error) {
    // --help and --version end the parse in this way too.
    return error.get_exit_code() == 0 ? app.exit(error) : fail_misused(app, error);
  } catch (const UsageError& error) {
    return fail(app.get_name(), error.what(), kBadUsage);
  } catch (const Interrupted& error) {
    // An exit would wait for a compilation that is still running.
    std::_Exit(fail(app.get_name(), error.what(), kInterrupted));
  } catch (const std::runtime_error& error) {
    return fail(app.get_name(), error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return fail(app.get_name(), "out of memory", kBadInput);
  } catch (const std::exception& error) {
    return fail(app.get_name(), std::string("a bug in qel: ") + error.what(), kInternalError);
  }
}

}  // namespace

void Arguments::flag(const std::string& names, bool& value, const std::string& help) {
  app_.add_flag(names, value, help);
}

void Arguments::text(const std::string& names, std::string& value, const std::string& help,
                     Need need) {
  app_.add_option(names, value, help)->required(need == kRequired);
}

void Arguments::text(const std::string& names, std::optional<std::string>& value,
                     const std::string& help) {
  app_.add_option_function<std::string>(
      names, [&value](const std::string& given) { value = given; }, help);
}

void Arguments::texts(const std::string& names, std::vector<std::string>& values,
                      const std::string& help, Need need, int arity) {
  CLI::Option* option = app_.add_option(names, values, help)->required(need == kRequired);
  if (names.starts_with('-')) option->type_size(arity)->allow_extra_args(false);
}

void Arguments::choice(const std::string& names, std::string& value,
                       const std::vector<std::string>& choices, const std::string& help) {
  app_.add_option(names, value, help)->check(CLI::IsMember(choices));
}

void Arguments::number(const std::string& names, uint64_t& value, uint64_t least, uint64_t most,
                       const std::string& help) {
  app_.add_option(names, value, help)
      ->check(CLI::Range(least, most).description(""))
      ->capture_default_str();
}

void Arguments::threads(unsigned& value) {
  app_.add_option("--threads", value, "How many threads to use (default: one for each core)")
      ->check(CLI::Range(1U, 4096U).description(""));
}

void Arguments::exclusive(const std::vector<std::string>& names) {
  for (size_t i = 0; i < names.size(); ++i) {
    for (size_t j = 0; j < i; ++j) app_.get_option(names[i])->excludes(app_.get_option(names[j]));
  }
}

void Arguments::needs(const std::string& name, const std::string& other) {
  app_.get_option(name)->needs(app_.get_option(other));
}

void Arguments::examples(const std::string& text) { app_.footer("Examples:\n" + text); }

bool is_strict() { return strict; }

void parse_words(std::vector<std::string> words, const std::function<void(Arguments&)>& declare) {
  CLI::App app;
  app.set_help_flag();
  Arguments arguments(app);
  declare(arguments);
  std::ranges::reverse(words);  // CLI11 takes them from the back
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    throw UsageError(describe_misuse(app, error));
  }
}

int run_program(const std::string& name, const std::string& summary, Command& command, int argc,
                char** argv) {
  CLI::App app(summary, name);
  declare_command(app, command);
  return parse_and_run(app, argc, argv, [&] { command.run(); });
}

int run_program(const std::string& name, const std::string& summary, const std::string& examples,
                const std::vector<Subcommand>& subcommands, int argc, char** argv) {
  CLI::App app(summary, name);
  app.require_subcommand(0, 1);
  std::string names;
  for (const Subcommand& subcommand : subcommands) {
    CLI::App& own = *app.add_subcommand(subcommand.name, subcommand.summary);
    // Declaring every command's arguments would take a millisecond.
    if (std::find(argv + 1, argv + argc, subcommand.name) != argv + argc)
      declare_command(own, *subcommand.command);
    names += " " + subcommand.name;
  }
  std::vector<const char*> words(argv, argv + argc);
  if (argc > 1 && std::string_view(argv[1]) == "help") {
    words.erase(words.begin() + 1);
    words.push_back("--help");
  }
  const std::string first = words.size() > 1 ? words[1] : "-";
  if (!first.starts_with('-') && std::ranges::count(subcommands, first, &Subcommand::name) == 0) {
    return fail(name, "there is no command '" + first + "'; choose from" + names, kBadUsage);
  }
  Arguments(app).examples(examples);
  return parse_and_run(app, static_cast<int>(words.size()), words.data(), [&] {
    for (const Subcommand& subcommand : subcommands) {
      if (app.got_subcommand(subcommand.name)) return subcommand.command->run();
    }
    throw UsageError("name a command\n\n" + app.help());
  });
}

}  // namespace qel::cli
