#pragma once

#include <vector>

#include "runtime/abi/module.h"
#include "runtime/vectors/operators.h"

namespace qel::scan {

// Does the work of abi::Primitives::require, sift and list_undecided.
class Sieve {
 public:
  // In a wide scan, the tests decide nothing.
  void begin_scan(bool wide);

  void require(int64_t left, int64_t right, int64_t cells);
  void sift(const abi::Batch& batch, size_t anchor, bool sufficient);
  size_t list_undecided(abi::Batch& batch);

 private:
  struct Sifted {
    size_t anchor = 0;
    std::vector<uint64_t> possible_rows;
  };

  uint32_t place_of(int64_t bound);
  int64_t first_possible_start(const abi::Batch& batch, size_t recording) const;

  bool wide_ = false;
  // The test that is being stated.
  std::vector<size_t> inputs_;
  std::vector<vectors::RowTest::Comparison> comparisons_;
  // A bit for each stretch of the current anchor, and for each recording. Empty until one is set.
  std::vector<uint64_t> proving_rows_;
  std::vector<uint64_t> proved_;
  std::vector<uint64_t> possible_;
  std::vector<Sifted> sifted_;
};

}  // namespace qel::scan
