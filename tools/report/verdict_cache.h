#pragma once

#include <list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tools/engine/engine.h"
#include "tools/engine/notices.h"
#include "tools/report/variables.h"

namespace qel::report {

// A letter for each recording.
using Verdicts = std::string;
inline constexpr char kMet = 'y';
inline constexpr char kFailed = 'n';
inline constexpr char kUnknown = '?';

using Parameters = std::map<std::string, Rational>;

// The values of the program's parameters that the node reads, by their place in the program.
std::map<uint32_t, Rational> parameters_read(const ir::NodePtr& node, const ir::Program& program,
                                             const Parameters& given);

// The value of a measure that is the same for every recording; nothing for any other.
std::optional<Rational> constant_value(const ir::NodePtr& measure, const ir::Program& program,
                                       const Parameters& given);

// The query for some recordings only, on one thread.
scan::Query confined_to(const scan::Query& query, const scan::Batch& batch);

// Finds criteria's verdicts and measures' values for every recording. It remembers the last ones,
// so that an edit costs only the scan of what it changed.
class VerdictCache {
 public:
  explicit VerdictCache(store::Database database) : database_(std::move(database)) {}

  struct Found {
    std::vector<std::shared_ptr<const Verdicts>> verdicts;
    std::vector<std::shared_ptr<const Variable>> values;
    scan::Summary remarks;  // what the scan counted, other than recordings
  };
  // One scanner finds all that is new.
  Found find(const ir::Program& program, const std::vector<ir::NodePtr>& criteria,
             const std::vector<ir::NodePtr>& measures, engine::Request request);
  // The verdicts of a criterion that only compares remembered measures with constants, if each
  // recording has a value for them. So a threshold moves with no scan.
  std::optional<Verdicts> by_threshold(const ir::NodePtr& criterion, const ir::Program& program,
                                       const Parameters& given) const;

 private:
  struct Memory {
    ir::NodePtr node;
    std::map<uint32_t, Rational> parameters;
    std::shared_ptr<const Verdicts> verdicts;
    std::shared_ptr<const Variable> values;
    std::vector<Rational> exact;  // of a measure; empty if any recording's is unknown
  };

  scan::Summary scan_for(std::vector<Memory*>& wanted, const ir::Program& program,
                         const engine::Request& request) const;

  store::Database database_;
  std::list<Memory> memories_;  // the latest first
};

}  // namespace qel::report
