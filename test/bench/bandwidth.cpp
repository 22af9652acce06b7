// How fast this machine reads memory, which bounds every scan.
#include <atomic>
#include <cstring>

#include "runtime/base/parallel.h"
#include "runtime/store/files.h"
#include "test/bench/race.h"

namespace qel::bench {
namespace {

// The answer counts the bytes. The C library's search is tuned for each processor.
Run read_memory(unsigned threads) {
  constexpr size_t kPiece = size_t{8} << 20;
  const size_t pieces = size() == Size::kSmoke ? 1 : 128;
  const std::shared_ptr<std::byte> bytes = store::allocate_aligned(pieces * kPiece);
  std::memset(bytes.get(), 1, pieces * kPiece);
  return [=](Watch&) {
    std::atomic<uint64_t> read = 0;
    parallel_for(pieces, threads, [&](size_t i) {
      if (std::memchr(bytes.get() + i * kPiece, 0, kPiece) == nullptr) read += kPiece;
    });
    return Answer{read};
  };
}

const bool kBandwidthListed = list_race([] {
  enter("bandwidth/read", "one", [] { return read_memory(1); });
  enter("bandwidth/read", "all", [] { return read_memory(0); });
});

}  // namespace
}  // namespace qel::bench
