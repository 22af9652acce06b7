#include "tools/qel/commands.h"

#include <algorithm>

std::vector<qel::cli::Subcommand>& qel::tool::subcommands() {
  static std::vector<cli::Subcommand> listed;
  return listed;
}

int qel::tool::run_qel(int argc, char** argv) {
  std::vector<qel::cli::Subcommand>& subcommands = qel::tool::subcommands();
  std::ranges::sort(subcommands, {}, &qel::cli::Subcommand::name);
  return qel::cli::run_program("qel", "Finds cohorts in scored sleep studies.",
                               "  qel import annotations/ -o study.qeldb\n"
                               "  qel query study.qeldb 'eventually (CA and N3)'\n"
                               "  qel help query",
                               subcommands, argc, argv);
}
