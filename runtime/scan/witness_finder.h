#pragma once

#include <array>
#include <optional>
#include <vector>

#include "runtime/evidence/minimal_sets.h"
#include "runtime/scan/frame.h"

namespace qel::scan {

// Finds witnesses by running the scanner on chosen pieces only. For one witness it starts from the
// pieces that the scanner read last, and removes what it can; for all, it expands the circuit that
// the evidence routine builds.
class WitnessFinder {
 public:
  // `whole` runs the routine that certifies.
  WitnessFinder(const Binding& binding, Frame& whole, const WitnessOptions& options,
                evidence::Budget& budget);

  // Gives the verdicts, as Frame::run does. If there are atoms, the slice is one recording.
  std::span<uint64_t> decide(const Slice& slice);
  bool met_unknown() const;
  // For a recording of that slice whose verdict was set; gives whether some were left unlisted.
  bool add_witnesses(const Slice& slice, size_t index, Hit hit, Witnesses& found);

 private:
  // A literal's stretches in one recording, and what the scanner is shown of them.
  struct Literal {
    std::string_view name;
    bool holds = true;
    store::Column column;
    int64_t first = 0;  // these two count bounds
    int64_t size = 0;
    int64_t refinement = 1;
    std::array<uint32_t, 16> offsets{};
    std::vector<Cell> shown;

    // 0 before the first bound, and infinite after the last.
    Cell bound(int64_t index) const;
    // Of a stretch or a gap; empty if there is none.
    CellRange range(uint32_t position) const;
  };

  void attach(const Slice& slice);
  void find_owners();
  void focus(size_t recording);
  void list_all_pieces(evidence::Pieces& pieces) const;
  void list_traced_pieces(size_t index, size_t count, evidence::Pieces& pieces) const;
  void show(const evidence::Pieces& pieces);
  bool certifies(const Slice& one, const evidence::Pieces& pieces);
  void find_one(const Slice& one, size_t index, size_t count);
  void add(const Slice& one, Hit hit, const evidence::Pieces& pieces, Witnesses& found);

  const abi::Module& module_;
  WitnessOptions options_;
  evidence::Budget& budget_;
  Frame& whole_;
  Frame oracle_;
  std::optional<Frame> atoms_;
  std::optional<Frame> evidence_;
  const store::Segment* segment_ = nullptr;
  std::string_view wildcard_;
  std::vector<Literal> literals_;
  std::vector<std::pair<uint32_t, size_t>> traces_;  // a literal and its row of results, sorted
  // Whose pieces each literal reads: its own, unless the wildcard stands for a label beside it.
  std::vector<uint32_t> owners_;
  std::vector<abi::Column> columns_;
  evidence::Pieces pieces_;
  std::vector<CellRange> ranges_;
};

}  // namespace qel::scan
