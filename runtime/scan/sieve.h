#pragma once

#include <vector>

#include "runtime/abi/module.h"
#include "runtime/base/cells.h"

namespace qel::scan {

// Does the work of abi::Primitives::require, sift and list_undecided.
class Sieve {
 public:
  // In a wide scan, the tests decide nothing.
  void begin_scan(bool wide, Cell last_cell);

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

    bool takes_search(const abi::Batch& batch, size_t anchor) const;
  };
  struct Row {
    uint32_t number = 0;
    uint32_t recording = 0;
  };
  struct Sifted {
    size_t anchor = 0;
    std::vector<uint64_t> possible_rows;
  };

  // Writes a source's two bounds for each of the likely rows.
  void gather(const abi::Batch& batch, size_t anchor, int64_t source, int32_t* pairs) const;
  void prove_with_searches(const abi::Batch& batch, size_t anchor,
                           const std::vector<uint64_t>& likely_rows);
  CellRange possible_times(const abi::Batch& batch, size_t recording) const;

  bool wide_ = false;
  Cell last_cell_ = 0;
  std::vector<Required> required_;  // of the test that is being stated
  // A bit for each stretch of the current anchor, and for each recording. Empty until one is set.
  std::vector<uint64_t> proving_rows_;
  std::vector<uint64_t> proved_;
  std::vector<uint64_t> possible_;
  std::vector<Sifted> sifted_;
  // For prove_with_searches().
  std::vector<Row> likely_;
  std::vector<int32_t> gathered_;
};

}  // namespace qel::scan
