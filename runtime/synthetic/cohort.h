#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "runtime/base/recording.h"

// A made-up cohort with the shape of the paper's. docs/reference/database.md describes it.
namespace qel::synthetic {

inline constexpr size_t kRecordingsPerScale = 515;
inline constexpr uint64_t kDefaultSeed = 1;

// Recording `number`, from 0, of the seed's cohort: the same on every machine. With a `stretch`,
// the night is that many times as long and has that many times the events.
Recording make_recording(uint64_t number, uint64_t seed = kDefaultSeed, unsigned stretch = 1);

// Makes the first `count` recordings on several threads, and hands them over one by one, in order.
void generate(size_t count, uint64_t seed, unsigned threads,
              const std::function<void(Recording)>& take);

}  // namespace qel::synthetic
