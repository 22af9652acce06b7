#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "runtime/abi/module.h"
#include "runtime/base/parallel.h"
#include "runtime/scan/options.h"
#include "runtime/scan/results.h"
#include "runtime/store/database.h"

namespace qel::scan {

// Is called on any thread, with a result that lasts only for the call. What it returns, if
// anything, is then run in the database's order, one at a time.
template <class Result>
using Consumer = std::function<Delivery(const Result&)>;

// The recordings to scan, in order, as batches of at most `size`.
std::vector<Batch> split(const store::Database& database, const Options& options, size_t size);

class Binding;
class RoutineChoice;
class Study;

// A compiled module, bound to a database. Each method scans it anew, on all cores.
class Query {
 public:
  Query(std::shared_ptr<const abi::Module> module, store::Database database, Options options = {});

  const abi::Module& module() const { return *module_; }
  const store::Database& database() const { return database_; }
  const Options& options() const { return options_; }
  Query on(store::Database database, Options options) const {
    return {module_, std::move(database), std::move(options)};
  }
  // For the same parameters. It shares the measures of other sessions, which on() works out anew.
  Query with(Options options) const {
    Query copy = *this;
    options.sessions = options_.sessions;
    copy.options_ = std::move(options);
    return copy;
  }
  bool has_wildcard() const { return module_->has_wildcard != 0; }
  const std::vector<std::string>& wildcard_labels() const { return wildcard_labels_; }
  // The database is a part of `whole`, and so the wildcard ranges over the labels of that.
  void set_whole(const store::Database& whole) {
    if (has_wildcard()) wildcard_labels_ = whole.labels();
    if (!options_.sessions) options_.sessions = whole;
  }
  // With the measures of other sessions, which the first call works out.
  const Study& study() const;
  const abi::Routine& cohort_routine(const Binding& binding) const;
  // The leading existential variables.
  std::vector<std::string> variables() const;

  Summary count() const;
  Summary cohort(const Consumer<Cohort>& consume) const;
  // For a module that judges each criterion. The summary is that of the whole formula.
  Summary verdicts(const Consumer<Verdicts>& consume) const;
  Summary intervals(const Consumer<Intervals>& consume) const;
  Summary witnesses(const WitnessOptions& options, const Consumer<Witnesses>& consume) const;
  Summary measures(const Consumer<Measures>& consume) const;

 private:
  std::shared_ptr<const abi::Module> module_;
  store::Database database_;
  Options options_;
  std::vector<std::string> wildcard_labels_;
  struct LazyStudy;
  std::shared_ptr<LazyStudy> study_;
  std::shared_ptr<RoutineChoice> choice_;
};

}  // namespace qel::scan
