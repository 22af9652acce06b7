#include "runtime/scan/query.h"

#include <algorithm>
#include <list>
#include <mutex>

#include "runtime/scan/routine_choice.h"
#include "runtime/scan/study.h"
#include "runtime/scan/worker.h"

namespace qel::scan {
namespace {

// Lends workers to threads, so that their buffers are reused.
class Crew {
 public:
  explicit Crew(const Job& job) : job_(job) {}

  Delivery with_worker(const std::function<Delivery(Worker&)>& work) {
    std::list<Worker> lent;
    {
      const std::lock_guard lock(mutex_);
      if (!idle_.empty()) lent.splice(lent.end(), idle_, idle_.begin());
    }
    if (lent.empty()) lent.emplace_back(job_);
    Delivery delivery = work(lent.front());
    const std::lock_guard lock(mutex_);
    idle_.splice(idle_.begin(), lent);
    return delivery ? delivery : [] {};
  }

  Summary summary() const {
    Summary total;
    for (const Worker& worker : idle_) total += worker.summary();
    return total;
  }

 private:
  const Job& job_;
  std::mutex mutex_;
  std::list<Worker> idle_;
};

// Small enough that what a batch writes stays in the cache, and that slow ones share the cores.
size_t batch_size(const Job& job, size_t recordings, unsigned threads) {
  if (job.goes_singly()) return job.witnesses.all ? 1 : std::clamp<size_t>(recordings / 256, 1, 64);
  const bool writes_little = job.purpose == abi::Purpose::kCohort && job.binding.criteria().empty();
  const size_t largest = writes_little ? store::kSegmentRecordings : 256;
  if (recordings <= 256) return 256;  // too few to wake another thread for
  return std::clamp<size_t>(recordings / (size_t{8} * thread_count(threads)), 64, largest);
}

evidence::Limits limits_of(const Options& options) {
  evidence::Limits limits{.steps = options.work_limit, .interrupt = options.interrupt};
  if (options.timeout) {
    using Clock = std::chrono::steady_clock;
    constexpr double kNever = 1e9;
    const std::chrono::duration<double> seconds(std::min(*options.timeout, kNever));
    limits.deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(seconds);
  }
  return limits;
}

struct Run {
  const Query& query;
  const Options& options;
  abi::Purpose purpose;
  WitnessOptions witnesses;
  bool in_order = true;

  Summary operator()(const std::function<Delivery(Worker&, const Batch&)>& scan) const {
    const Binding binding(query.module(), options, &query.study());
    if (binding.routine(purpose) == nullptr ||
        ((witnesses.all || witnesses.values) &&
         binding.routine(abi::Purpose::kEvidence) == nullptr)) {
      throw InputError("the module was not compiled to give this kind of answer");
    }
    const abi::Routine& routine = purpose == abi::Purpose::kCohort ? query.cohort_routine(binding)
                                                                   : *binding.routine(purpose);
    const Job job{binding,  purpose, routine, query.wildcard_labels(), limits_of(options),
                  witnesses};
    const size_t total = options.only ? options.only->count : query.database().size();
    const std::vector<Batch> batches =
        split(query.database(), options, batch_size(job, total, options.threads));
    Crew crew(job);
    std::atomic<size_t> done = 0;
    const auto work = [&](size_t i) {
      Delivery delivery =
          crew.with_worker([&](Worker& worker) { return scan(worker, batches[i]); });
      if (options.progress) options.progress(done += batches[i].count, total);
      return delivery;
    };
    if (in_order) {
      parallel_in_order(batches.size(), options.threads, work);
    } else {
      parallel_for(batches.size(), options.threads, work);
    }
    return crew.summary();
  }
};

void measure_sessions(const abi::Module& module, Options options, Study& study) {
  options.only.reset();
  const Binding binding(module, options, &study);
  const std::vector<std::string> no_wildcard(1);
  for (const abi::Routine& routine : module.routines) {
    if (routine.purpose != abi::Purpose::kSession) continue;
    const Job job{binding, routine.purpose, routine, no_wildcard, limits_of(options)};
    const std::vector<Batch> batches =
        split(study.database(), options, batch_size(job, study.database().size(), options.threads));
    Crew crew(job);
    std::vector<Estimate> values;
    parallel_in_order(batches.size(), options.threads, [&](size_t i) {
      return crew.with_worker([&](Worker& worker) -> Delivery {
        return [&values, more = worker.estimates(batches[i])] {
          values.insert(values.end(), more.begin(), more.end());
        };
      });
    });
    study.add_session_measure(std::move(values));
  }
}

}  // namespace

struct Query::LazyStudy {
  std::mutex mutex;
  std::optional<Study> study;
};

const Study& Query::study() const {
  const std::lock_guard lock(study_->mutex);
  if (!study_->study) {
    Study study(options_.sessions.value_or(database_));
    measure_sessions(*module_, options_, study);
    study_->study = std::move(study);
  }
  return *study_->study;
}

std::vector<Batch> split(const store::Database& database, const Options& options, size_t size) {
  std::vector<Batch> batches;
  const auto add = [&](const Batch& whole) {
    for (size_t done = 0; done < whole.count; done += size) {
      batches.push_back({whole.segment, whole.first + done, std::min(size, whole.count - done)});
    }
  };
  if (options.only) {
    add(*options.only);
  } else {
    for (const store::Segment& segment : database.segments()) add({&segment, 0, segment.size()});
  }
  return batches;
}

Query::Query(std::shared_ptr<const abi::Module> module, store::Database database, Options options)
    : module_(std::move(module)),
      database_(std::move(database)),
      options_(std::move(options)),
      wildcard_labels_(has_wildcard() ? database_.labels() : std::vector<std::string>(1)),
      study_(std::make_shared<LazyStudy>()),
      choice_(std::make_shared<RoutineChoice>()) {
  // Refuses bad parameters before any output.
  [[maybe_unused]] const Binding binding(*module_, options_);
}

const abi::Routine& Query::cohort_routine(const Binding& binding) const {
  return choice_->cohort_routine(binding, database_);
}

std::vector<std::string> Query::variables() const {
  return {module_->leading_variables.begin(), module_->leading_variables.end()};
}

Summary Query::count() const {
  return Run{
      *this, options_, abi::Purpose::kCohort, {}, false}([](Worker& worker, const Batch& batch) {
    worker.count(batch);
    return Delivery();
  });
}

Summary Query::cohort(const Consumer<Cohort>& consume) const {
  return Run{*this, options_, abi::Purpose::kCohort}(
      [&](Worker& worker, const Batch& batch) { return consume(worker.cohort(batch)); });
}

Summary Query::verdicts(const Consumer<Verdicts>& consume) const {
  if (Binding(*module_, options_).criteria().empty())
    throw InputError("the module was not compiled to give this kind of answer");
  return Run{*this, options_, abi::Purpose::kCohort}(
      [&](Worker& worker, const Batch& batch) { return consume(worker.verdicts(batch)); });
}

Summary Query::intervals(const Consumer<Intervals>& consume) const {
  return Run{*this, options_, abi::Purpose::kIntervals}(
      [&](Worker& worker, const Batch& batch) { return consume(worker.intervals(batch)); });
}

Summary Query::witnesses(const WitnessOptions& options, const Consumer<Witnesses>& consume) const {
  return Run{*this, options_, abi::Purpose::kCertify, options}(
      [&](Worker& worker, const Batch& batch) { return consume(worker.witnesses(batch)); });
}

Summary Query::measures(const Consumer<Measures>& consume) const {
  return Run{*this, options_, abi::Purpose::kMeasures}(
      [&](Worker& worker, const Batch& batch) { return consume(worker.measures(batch)); });
}

}  // namespace qel::scan
