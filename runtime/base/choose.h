#pragma once

namespace qel {

// As `condition ? then : otherwise`, where a branch would be mispredicted half of the time.
template <class Value>
[[gnu::always_inline]] inline Value choose(bool condition, Value then, Value otherwise) {
#if __has_builtin(__builtin_unpredictable)
  return __builtin_unpredictable(condition) ? then : otherwise;
#else
  return condition ? then : otherwise;
#endif
}

}  // namespace qel
