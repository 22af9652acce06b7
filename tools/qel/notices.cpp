#include "tools/qel/notices.h"

#include "runtime/formats/input.h"
#include "tools/cli/escape.h"
#include "tools/cli/output.h"

namespace qel::tool {

void print_notes(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    cli::write_output(stderr, "qel: " + cli::printable(note) + '\n');
  }
}

store::Database open_for_reading(const std::string& path, std::vector<std::string>* notes) {
  return formats::open_input(path, [notes](const std::string& warning) {
    const std::string note = "warning: " + warning;
    print_notes({note});
    if (notes != nullptr) notes->push_back(note);
  });
}

void announce_wait() {
  cli::write_output(stderr, "Waiting for another writer of this database to finish...\n");
}

}  // namespace qel::tool
