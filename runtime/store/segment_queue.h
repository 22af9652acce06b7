#pragma once

#include <deque>
#include <future>

#include "runtime/store/batch.h"
#include "runtime/store/folder.h"

namespace qel::store {

// Writes segments on threads of their own while more recordings arrive, and keeps their order.
class SegmentQueue {
 public:
  SegmentQueue(LockedFolder& folder, unsigned threads);

  void build(Batch batch, bool indexed);
  // For a batch that no other follows. The caller waits, and all cores share the work.
  void build_now(Batch batch, bool indexed);
  void keep(const SegmentEntry& entry) { entries_.push_back(entry); }
  bool empty() const { return entries_.empty(); }
  // Waits for all, and starts a new list.
  Manifest finish();

 private:
  struct Job {
    std::future<SegmentEntry> entry;
    size_t position = 0;
    size_t memory = 0;
  };

  void collect_oldest();

  LockedFolder& folder_;
  unsigned threads_;
  size_t memory_ = 0;
  Manifest entries_;
  std::deque<Job> jobs_;
};

}  // namespace qel::store
