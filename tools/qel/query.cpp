#include "tools/qel/asking_command.h"
#include "tools/qel/commands.h"

namespace qel::tool {
namespace {

class QueryCommand : public AskingCommand {
 public:
  void declare(cli::Arguments& arguments) override {
    declare_database(arguments);
    declare_formula(arguments);
    arguments.text("--module", module_, "Run a module that qelc compiled");
    arguments.flag("--count", question_.count, "Print only how many recordings match");
    arguments.flag("--intervals", intervals_, "Print when the formula holds");
    arguments.choice("--witness", witness_, {"one", "all"},
                     "Print the stretches and gaps that make it hold");
    arguments.flag("--attrition", attrition_, "Print how many remain after each top-level `and`");
    arguments.number("--max-witnesses", question_.witnesses.cap, 1, uint64_t{1} << 40,
                     "The most that --witness all lists for one subject");
    declare_by(arguments);
    declare_jitter(arguments);
    declare_settings(arguments);
    arguments.flag("--explain", question_.explain, "Say on standard error how the formula runs");
    format_.declare(arguments);
    arguments.exclusive({"FORMULA", "--file", "--module"});
    arguments.exclusive({"--count", "--intervals", "--witness", "--attrition"});
    arguments.exclusive({"--module", "--attrition"});
    for (const char* other : {"--intervals", "--witness", "--attrition", "--by"})
      arguments.exclusive({"--jitter", other});
    arguments.examples(
        "  qel query study.qeldb 'eventually (CA and N3)'\n"
        "  qel query study.qeldb 'CA and eventually[20s] SPO2_DESAT' --intervals\n"
        "  qel query study.qeldb -f protocol.qel --set delay=20s --attrition\n"
        "  qel query study.qeldb -f protocol.qel --by 'delay in 10s, 20s, 30s' --count\n"
        "  qel query study.qeldb -f protocol.qel --jitter 2s\n"
        "  qel query annotations/ 'eventually always[30] OA' --witness one");
  }

  void run() override {
    if (module_) {
      question_.module = *module_;
    } else {
      question_.source = formula();
    }
    if (intervals_) question_.kind = "intervals";
    if (attrition_) question_.kind = "attrition";
    if (!witness_.empty()) question_.kind = "witnesses";
    if (const std::optional<engine::Jitter> asked = jitter()) {
      question_.kind = "jitter";
      question_.jitter = *asked;
    }
    question_.witnesses.all = witness_ == "all";
    // CSV has a fixed set of columns, with no room for the values of variables.
    question_.witnesses.values = format_.get() != "csv";
    print_answer();
  }

 private:
  std::optional<std::string> module_;
  bool intervals_ = false;
  bool attrition_ = false;
  std::string witness_;
};

const bool kQueryListed = list<QueryCommand>("query", "Find the recordings that meet a formula");

}  // namespace
}  // namespace qel::tool
