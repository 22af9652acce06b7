#pragma once

#include <cstddef>
#include <functional>

namespace qel {

// In both functions, 0 threads means one for each core, and the first exception is rethrown.

void parallel_for(size_t count, unsigned threads, const std::function<void(size_t)>& work);

// Runs work(0), work(1), ... side by side, and then what each returned, one at a time and in order.
// Only a few results wait at once, so memory stays bounded.
using Delivery = std::function<void()>;
void parallel_in_order(size_t count, unsigned threads, const std::function<Delivery(size_t)>& work);

// Wakes the threads, which takes milliseconds the first time, and does not wait for them.
void start_threads(unsigned threads);

unsigned thread_count(unsigned threads);

}  // namespace qel
