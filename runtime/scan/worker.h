#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runtime/scan/frame.h"
#include "runtime/scan/witness_finder.h"

namespace qel::scan {

// What one run of a query is to find.
struct Job {
  const Binding& binding;
  abi::Purpose purpose;
  const abi::Routine& routine;
  std::span<const std::string> wildcard_labels;  // one empty name if there is no wildcard
  evidence::Limits limits;
  WitnessOptions witnesses;

  // Whether each recording needs a call of its own.
  bool goes_singly() const;
};

// Runs a job on one batch after another, on one thread. Each result lasts until the next batch.
class Worker {
 public:
  explicit Worker(const Job& job);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  void count(const Batch& batch);
  const Cohort& cohort(const Batch& batch);
  const Verdicts& verdicts(const Batch& batch);
  const Intervals& intervals(const Batch& batch);
  const Witnesses& witnesses(const Batch& batch);
  const Measures& measures(const Batch& batch);
  // Of a kSession routine: one for each recording.
  std::vector<Estimate> estimates(const Batch& batch);

  const Summary& summary() const { return summary_; }

 private:
  using Bits = std::span<const uint64_t>;
  // A recording may be both: at different times, or for different labels.
  enum Standing : uint8_t { kIn = 1, kInDoubt = 2 };

  void for_each_slice(const Batch& batch, const std::function<void(const Slice&, uint32_t)>& scan);
  // Calls `take` with each slice's verdicts, and counts the recordings that are left out.
  void for_each_verdict(const Batch& batch,
                        const std::function<void(const Slice&, uint32_t, Bits)>& take);
  std::span<uint64_t> decide(const Slice& slice);
  void add_verdicts(const Slice& slice);
  void add_row(const Slice& slice, size_t index, std::span<const Estimate> values);
  void add_event_rows(const Slice& slice);
  bool lacks_clock(const Batch& batch, size_t index) const;
  [[noreturn]] static void blame(const Batch& batch, size_t index, const std::exception& error);

  const Job& job_;
  bool singly_;
  bool frame_doubts_;  // whether the routine itself says where its verdict is unknown
  evidence::Budget budget_;
  Frame frame_;
  std::optional<Frame> doubt_;
  bool doubt_ran_ = false;          // on the latest slice
  std::vector<uint8_t> standings_;  // for each recording of the batch
  std::optional<WitnessFinder> finder_;
  Summary summary_;
  Cohort cohort_;
  Verdicts verdicts_;
  Intervals intervals_;
  Witnesses witnesses_;
  Measures measures_;
};

}  // namespace qel::scan
