#include "runtime/base/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <map>
#include <mutex>

namespace qel {
namespace {

// Arenas are kept, as making one costs more than a short scan.
tbb::task_arena& arena_of(unsigned threads) {
  static std::mutex mutex;
  static auto& arenas = *new std::map<unsigned, tbb::task_arena>;
  const std::lock_guard lock(mutex);
  return arenas.try_emplace(threads, static_cast<int>(threads)).first->second;
}

}  // namespace

unsigned thread_count(unsigned threads) {
  if (threads == 1) return 1;
  static const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  return threads == 0 ? cores : std::min(threads, cores);
}

void start_threads(unsigned threads) {
  if (thread_count(threads) > 1) arena_of(thread_count(threads)).enqueue([] {});
}

void parallel_for(size_t count, unsigned threads, const std::function<void(size_t)>& work) {
  if (count <= 1 || thread_count(threads) == 1) {
    for (size_t i = 0; i < count; ++i) work(i);
    return;
  }
  arena_of(thread_count(threads)).execute([&] { tbb::parallel_for(size_t{0}, count, work); });
}

void parallel_in_order(size_t count, unsigned threads,
                       const std::function<Delivery(size_t)>& work) {
  if (count <= 1 || thread_count(threads) == 1) {
    for (size_t i = 0; i < count; ++i) work(i)();
    return;
  }
  // No exception may reach the pipeline, which would then leak the results that wait in it. This
  // way the one that is rethrown is also the first in order, whatever the threads did.
  size_t next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto issue = [&](tbb::flow_control& control) {
    if (next == count || failed) control.stop();
    return next++;
  };
  const auto produce = [&](size_t i) -> Delivery {
    try {
      return work(i);
    } catch (...) {
      failed = true;
      return [error = std::current_exception()] { std::rethrow_exception(error); };
    }
  };
  const auto deliver = [&](const Delivery& delivery) {
    try {
      if (!failure) delivery();
    } catch (...) {
      failed = true;
      failure = std::current_exception();
    }
  };
  arena_of(thread_count(threads)).execute([&] {
    using tbb::filter_mode;
    tbb::parallel_pipeline(
        2 * size_t{thread_count(threads)},
        tbb::make_filter<void, size_t>(filter_mode::serial_in_order, issue) &
            tbb::make_filter<size_t, Delivery>(filter_mode::parallel, produce) &
            tbb::make_filter<Delivery, void>(filter_mode::serial_in_order, deliver));
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace qel
