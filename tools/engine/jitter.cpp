#include "tools/engine/jitter.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <memory>
#include <mutex>

#include "ir/rewrite.h"
#include "runtime/store/jitter.h"

namespace qel::engine {
namespace {

int64_t milliseconds_of(const Jitter& jitter) {
  constexpr int64_t kLongest = 3'600'000;
  const Rational milliseconds = (jitter.time * 1000).reduced();
  if (milliseconds < 0 || milliseconds > kLongest || milliseconds != milliseconds.floor()) {
    throw InputError("the jitter must be a whole number of milliseconds, and at most 1h");
  }
  if (jitter.replicates < 1 || jitter.replicates > Jitter::kMostReplicates) {
    throw InputError(fmt::format("there must be 1 to {} replicates", Jitter::kMostReplicates));
  }
  return milliseconds.numerator();
}

}  // namespace

Compiled compile_for_jitter(const Asking& asking) {
  const Question& question = asking.question;
  const int64_t milliseconds = milliseconds_of(question.jitter);
  if (!question.by.empty()) throw InputError("jitter cannot be combined with --by");
  std::vector<store::Segment> segments;
  for (const store::Segment& segment : asking.database.segments())
    segments.push_back(std::make_shared<store::Jitterer>(segment, milliseconds)->still());
  Asking still = asking;
  still.database = {std::move(segments), asking.database.notes()};
  // So that the compiler knows that the scan will repay its effort.
  still.request.sweep.assign(std::min<uint64_t>(question.jitter.replicates, 200),
                             asking.request.scan.parameters);
  frontend::Lowered lowered = lower(asking);
  if (lowered.program.formula && ir::contains(lowered.program.formula, ir::Op::kInSession)) {
    throw InputError("jitter moves one recording at a time, so the formula cannot use in_session");
  }
  Compiled compiled = compile(still, std::move(lowered), Answer::kCohort);
  if (compiled.query.has_wildcard()) {
    throw InputError("jitter counts recordings, so the formula cannot use the wildcard `*`");
  }
  return compiled;
}

Simulation simulate(const scan::Query& compiled, const store::Database& database,
                    const Jitter& jitter) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  const scan::Options& given = compiled.options();
  const auto scan = [&](const store::Segment& segment, std::vector<scan::Hit>& hits) {
    scan::Options options = given;
    options.only = {&segment, 0, segment.size()};
    options.threads = 1;
    options.progress = nullptr;
    if (options.timeout)
      *options.timeout -= std::chrono::duration<double>(Clock::now() - start).count();
    return compiled.on(compiled.database(), options).cohort([&](const scan::Cohort& found) {
      hits.insert(hits.end(), found.hits.begin(), found.hits.end());
      return Delivery();
    });
  };
  Simulation all{std::vector<bool>(database.size()), std::vector<uint32_t>(database.size()),
                 std::vector<uint64_t>(jitter.replicates)};
  std::mutex mutex;
  size_t first = 0;
  // A segment at a time, so that memory does not grow with the database.
  for (const store::Segment& segment : database.segments()) {
    // The first was made ready while the scanner compiled.
    const std::shared_ptr<const store::Jitterer> jitterer =
        first == 0 ? compiled.database().segments().front().jitterer()
                   : std::make_shared<store::Jitterer>(segment, milliseconds_of(jitter));
    size_t done = 0;
    parallel_for(jitter.replicates + 1, given.threads, [&](size_t i) {
      const bool as_scored = i == jitter.replicates;
      std::vector<scan::Hit> hits;
      const scan::Summary summary =
          scan(as_scored ? jitterer->still() : jitterer->copy(jitter.seed, i), hits);
      const std::scoped_lock lock(mutex);
      if (as_scored) {
        all.scored += summary;
        for (const scan::Hit hit : hits) all.member[first + hit.recording] = true;
        return;
      }
      all.sizes[i] += hits.size();
      for (const scan::Hit hit : hits) ++all.matches[first + hit.recording];
      if (given.progress)
        given.progress(first + ++done * segment.size() / jitter.replicates, database.size());
    });
    first += segment.size();
  }
  std::ranges::sort(all.sizes);
  return all;
}

}  // namespace qel::engine
