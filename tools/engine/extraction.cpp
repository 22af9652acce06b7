#include "tools/engine/extraction.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/diagnostic.h"
#include "runtime/scan/notes.h"
#include "tools/engine/engine.h"

namespace qel::engine {

std::vector<std::string> extractable_labels(const store::Database& database) {
  std::vector<std::string> known = scan::known_labels(database);
  std::erase(known, kRecordingLabel);
  return known;
}

std::vector<std::string> check_extracted_labels(const std::vector<std::string>& labels,
                                                const store::Database& database) {
  if (labels.empty()) return {};
  const std::vector<std::string> known = extractable_labels(database);
  std::vector<std::string> notes;
  for (const std::string& label : labels) {
    if (std::ranges::count(known, label) == 0) {
      const std::string advice =
          frontend::did_you_mean(frontend::nearest(label, {known.begin(), known.end()}));
      throw InputError(fmt::format("--labels: no events have the label '{}'; {}", label,
                                   advice.empty() ? "`qel info` lists the labels" : advice));
    }
    if (database.statistics(label).events == 0) {
      notes.push_back(fmt::format("note: no recording here has {}", label));
    }
  }
  return notes;
}

extract::Plan extraction_plan(const std::string& name) {
  const std::optional<ir::Seek> seek = plan_options(name).forced_seek;
  if (seek == ir::Seek::kSummary) return extract::Plan::kSearch;
  if (seek == ir::Seek::kFcfc) return extract::Plan::kFcfc;
  return seek == ir::Seek::k2dfc ? extract::Plan::k2dfc : extract::Plan::kAuto;
}

}  // namespace qel::engine
