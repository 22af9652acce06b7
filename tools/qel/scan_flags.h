#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/cli/command.h"
#include "tools/cli/progress.h"
#include "tools/engine/engine.h"

namespace qel::tool {

// The flags of every command that runs a formula.
class ScanFlags {
 public:
  void declare(cli::Arguments& arguments);
  void declare_observation(cli::Arguments& arguments);

  // From here on Ctrl-C stops the scan cleanly, and a slow one shows its progress.
  engine::Request request(engine::Answer answer);
  // Wipes the progress line, so that notes can follow.
  void finish() { progress_.reset(); }

 private:
  std::string plan_ = "auto";
  std::string at_ = "0";
  std::optional<std::string> timeout_;
  std::vector<std::string> settings_;
  unsigned threads_ = 0;
  uint64_t work_limit_ = scan::Options().work_limit;
  std::optional<cli::Progress> progress_;
};

// FORMULA or -f FILE.
class FormulaFlags {
 public:
  void declare(cli::Arguments& arguments);
  // `database` is the argument before it, in case the two were swapped.
  frontend::Source source(const std::string& database) const;

 private:
  std::optional<std::string> text_;
  std::optional<std::string> file_;
};

}  // namespace qel::tool
