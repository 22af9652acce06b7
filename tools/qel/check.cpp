#include <fmt/core.h>

#include "runtime/base/error.h"
#include "runtime/base/parallel.h"
#include "tools/cli/progress.h"
#include "tools/qel/commands.h"
#include "tools/qel/notices.h"

namespace qel::tool {
namespace {

class Check : public cli::Command {
 public:
  void declare(cli::Arguments& arguments) override {
    arguments.text("DB", path_, "A database, or annotation files", cli::Arguments::kRequired);
    arguments.threads(threads_);
    arguments.examples("  qel check study.qeldb");
  }

  void run() override {
    const store::Database database = open_for_reading(path_);
    const std::string faults = find_faults(database.segments());
    if (!faults.empty()) throw InputError(faults);
    fmt::print("ok: {}, {} bytes verified\n", count_of(database.size(), "recording"),
               database.footprint().total);
  }

 private:
  // A line for each damaged segment.
  std::string find_faults(std::span<const store::Segment> segments) const {
    cli::Progress progress("Checking", "segments");
    std::string faults;
    parallel_in_order(segments.size(), threads_, [&](size_t i) -> Delivery {
      std::string fault;
      try {
        segments[i].verify();
      } catch (const InputError& error) {
        fault = error.what();
      }
      return [&, i, fault] {
        if (!fault.empty()) faults += faults.empty() ? fault : '\n' + fault;
        progress.update(i + 1, segments.size());
      };
    });
    return faults;
  }

  std::string path_;
  unsigned threads_ = 0;
};

const bool kCheckListed = list<Check>("check", "Verify every byte of a database");

}  // namespace
}  // namespace qel::tool
