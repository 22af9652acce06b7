#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "frontend/protocol.h"
#include "tools/engine/prepared.h"
#include "tools/report/verdict_cache.h"

// How every recording fares under a formula: what the report and the workbench both show.
namespace qel::report {

// A measure or a covariate.
struct Column {
  std::string name;
  std::string unit;
  bool is_measure = false;
  bool is_personal = false;  // each subject's value is shown, and not only the groups'
  std::shared_ptr<const Variable> variable;
  Contrast contrast;
};

struct Comparison {
  struct Side {
    std::string text;
    std::optional<size_t> column;
    std::optional<double> constant;
  };
  Side left;
  std::string sign;
  Side right;
};

// One criterion, applied after those before it.
struct Step {
  std::shared_ptr<const Verdicts> verdicts;
  std::vector<Comparison> comparisons;
  uint64_t remaining = 0;
  uint64_t excluded = 0;        // of those that the step before left
  uint64_t excluded_alone = 0;  // of all recordings, were it the only criterion
  uint64_t unknown = 0;         // of those excluded alone
};

struct Setting {
  std::string name;
  Rational value;
  Rational default_value;
};

struct Assessment {
  frontend::Protocol protocol;
  std::optional<scan::Query> query;  // of the whole formula
  std::vector<Setting> parameters;
  engine::Notices notes;
  std::vector<std::string> labels;  // that the formula reads
  std::vector<Step> steps;
  // For each recording, the first step that it does not meet; steps.size() if it is in the cohort.
  std::vector<size_t> exits;
  std::vector<Column> columns;

  bool is_member(size_t recording) const { return exits[recording] == steps.size(); }
};

// Assesses one formula after another, and repeats little of its work. For one thread.
class Assessor {
 public:
  Assessor(const store::Database& database, engine::Settings settings)
      : database_(database), settings_(std::move(settings)), cache_(database) {}

  // `answer` is what Assessment::query is for: kCohort, or kOneWitness, which takes longer.
  // Each measure may end in "as NAME".
  Assessment assess(const frontend::Source& formula, const std::vector<std::string>& measures,
                    engine::Answer answer);
  scan::Query witness_finder(const Assessment& assessment) const;
  // The cohort's size for each value. Only the criteria that read the parameter are scanned.
  std::vector<uint64_t> curve(const Assessment& assessment, const std::string& parameter,
                              const std::vector<Rational>& values);

 private:
  engine::Request request_for(const ir::Program& program) const;
  engine::Asking asking_for(const ir::Program& program) const;
  void check(Assessment& assessment, engine::Answer answer) const;
  void add_covariates(Assessment& assessment);

  store::Database database_;
  engine::Settings settings_;
  VerdictCache cache_;
  std::map<std::string, std::shared_ptr<const Variable>> covariates_;
};

}  // namespace qel::report
