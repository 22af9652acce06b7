#pragma once

#include <vector>

#include "runtime/abi/module.h"
#include "runtime/base/cells.h"

namespace qel::scan {

// Does the work of abi::Primitives::require, sift and list_undecided.
class Sieve {
 public:
  // In a wide scan, the tests decide nothing.
  void begin_scan(bool wide);

  void require(int64_t left, int64_t right, int64_t cells) {
    required_.push_back({left, right, cells});
  }
  void sift(const abi::Batch& batch, size_t anchor, bool sufficient);
  size_t list_undecided(abi::Batch& batch);

 private:
  struct Required {
    int64_t left = 0;
    int64_t right = 0;
    int64_t cells = 0;
  };
  struct Sifted {
    size_t anchor = 0;
    std::vector<uint64_t> possible_rows;
  };

  void prove_with_gaps(const abi::Batch& batch, size_t anchor,
                       const std::vector<uint64_t>& likely_rows);
  CellRange possible_times(const abi::Batch& batch, size_t recording) const;

  bool wide_ = false;
  std::vector<Required> required_;  // of the test that is being stated
  // A bit for each stretch of the current anchor, and for each recording. Empty until one is set.
  std::vector<uint64_t> proving_rows_;
  std::vector<uint64_t> proved_;
  std::vector<uint64_t> possible_;
  std::vector<Sifted> sifted_;
  // For prove_with_gaps(): the likely rows, and their recordings.
  std::vector<uint32_t> rows_;
  std::vector<uint32_t> owners_;
  std::vector<int32_t> gathered_;
};

}  // namespace qel::scan
