#include "runtime/store/segment_queue.h"

#include <utility>

#include "runtime/base/parallel.h"
#include "runtime/store/encode.h"

namespace qel::store {

SegmentQueue::SegmentQueue(LockedFolder& folder, unsigned threads)
    : folder_(folder), threads_(thread_count(threads)) {}

void SegmentQueue::build(Batch batch, bool indexed) {
  constexpr size_t kMemoryBudget = size_t{1} << 30;
  const size_t memory = batch.memory;
  while (!jobs_.empty() && (jobs_.size() >= threads_ || memory_ + memory > kMemoryBudget)) {
    collect_oldest();
  }
  auto work = [this, indexed, batch = std::move(batch)]() mutable {
    return folder_.place(encode_segment(std::move(batch), {.indexed = indexed}));
  };
  const std::launch launch = threads_ == 1 ? std::launch::deferred : std::launch::async;
  jobs_.push_back({std::async(launch, std::move(work)), entries_.size(), memory});
  entries_.emplace_back();
  memory_ += memory;
  if (threads_ == 1) collect_oldest();
}

void SegmentQueue::build_now(Batch batch, bool indexed) {
  keep(folder_.place(encode_segment(std::move(batch), {.indexed = indexed, .threads = threads_})));
}

Manifest SegmentQueue::finish() {
  while (!jobs_.empty()) collect_oldest();
  return std::exchange(entries_, {});
}

void SegmentQueue::collect_oldest() {
  Job job = std::move(jobs_.front());
  jobs_.pop_front();
  memory_ -= job.memory;
  entries_[job.position] = job.entry.get();
}

}  // namespace qel::store
