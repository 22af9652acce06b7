// What differs between families of processors. Each form then includes the same loops.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <string>
#include <utility>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include "runtime/base/choose.h"
#include "runtime/base/error.h"
#include "runtime/vectors/operators.h"

// The functions between these two may use the processor's `features`.
#define QEL_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define QEL_BEGIN_TARGET(features) \
  QEL_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define QEL_END_TARGET QEL_PRAGMA(clang attribute pop)
#else
#define QEL_BEGIN_TARGET(features) QEL_PRAGMA(GCC push_options) QEL_PRAGMA(GCC target(features))
#define QEL_END_TARGET QEL_PRAGMA(GCC pop_options)
#endif

namespace qel::vectors {
namespace {

constexpr std::array<int32_t, 16> kCounting = {0, 1, 2,  3,  4,  5,  6,  7,
                                               8, 9, 10, 11, 12, 13, 14, 15};

// Shuffles: where each lane comes from, counting on from a first vector into a second.
constexpr size_t reversed_pairs(size_t lane, size_t lanes) { return (lanes - 1 - lane) ^ 1; }
constexpr size_t swapped_pairs(size_t lane, size_t /*lanes*/) { return lane ^ 1; }
constexpr size_t first_of_pairs(size_t lane, size_t /*lanes*/) { return lane & ~size_t{1}; }
constexpr size_t second_of_pairs(size_t lane, size_t /*lanes*/) { return lane | 1; }
constexpr size_t one_pair_back(size_t lane, size_t lanes) { return lanes - 2 + lane; }
constexpr size_t even_lanes(size_t lane, size_t /*lanes*/) { return 2 * lane; }
constexpr size_t odd_lanes(size_t lane, size_t /*lanes*/) { return 2 * lane + 1; }
constexpr size_t one_lane_back(size_t lane, size_t lanes) { return lanes - 1 + lane; }
constexpr size_t interleaved_first_pairs(size_t lane, size_t lanes) {
  return lane / 4 * 2 + lane % 2 + lane / 2 % 2 * lanes;
}
constexpr size_t interleaved_last_pairs(size_t lane, size_t lanes) {
  return interleaved_first_pairs(lane, lanes) + lanes / 2;
}

namespace portable {

constexpr std::string_view kName = "portable";
constexpr size_t kLanes = 4;
using Lanes = int32_t __attribute__((vector_size(4 * kLanes)));
using Unsigned = uint32_t __attribute__((vector_size(4 * kLanes)));

// A bit for each lane of a comparison.
inline unsigned lane_bits(Lanes holds) {
  holds &= Lanes{1, 2, 4, 8};
  return static_cast<unsigned>(holds[0] | holds[1] | holds[2] | holds[3]);
}

// A bit for each pair whose second lane is the greater, given the same with each pair swapped.
inline unsigned rising_pairs(Lanes pairs, Lanes swapped) {
  const Lanes holds = pairs > swapped;
  return static_cast<unsigned>((holds[1] & 1) | (holds[3] & 2));
}

// Writes the pairs whose bit is set, and gives their end.
inline int32_t* keep_pairs(int32_t* out, Lanes pairs, unsigned bits) {
  for (unsigned pair = 0; pair < kLanes / 2; ++pair) {
    out[0] = pairs[2 * pair];
    out[1] = pairs[2 * pair + 1];
    out += 2 * (bits >> pair & 1);
  }
  return out;
}

// The 32 bits at each of these bytes of an array.
inline Lanes gather(const void* array, Lanes bytes) {
  Lanes found{};
  for (size_t lane = 0; lane < kLanes; ++lane) {
    int32_t bits = 0;
    std::memcpy(&bits, static_cast<const char*>(array) + bytes[lane], sizeof bits);
    found[lane] = bits;
  }
  return found;
}

// For each time, how many of up to kKeys sorted keys are at most it.
constexpr size_t kKeys = 4;
inline Lanes count_at_most(const int32_t* keys, size_t size, Lanes times) {
  Lanes count{};
  for (size_t i = 0; i < size; ++i) count -= keys[i] <= times;
  return count;
}

#include "runtime/vectors/loops.h"

}  // namespace portable

#if defined(__x86_64__)

// For each four bits, the lanes of the pairs that they choose.
constexpr auto kChosenLanes = [] {
  std::array<std::array<int32_t, 8>, 16> table{};
  for (size_t bits = 0; bits < table.size(); ++bits) {
    for (int32_t lane = 0, next = 0; lane < 8; ++lane) {
      if ((bits >> (lane / 2) & 1) != 0) table[bits][next++] = lane;
    }
  }
  return table;
}();

QEL_BEGIN_TARGET("avx2,popcnt")
namespace avx2 {

constexpr std::string_view kName = "avx2";
constexpr size_t kLanes = 8;
using Lanes = int32_t __attribute__((vector_size(4 * kLanes)));
using Unsigned = uint32_t __attribute__((vector_size(4 * kLanes)));

inline unsigned lane_bits(Lanes holds) {
  return _mm256_movemask_ps(reinterpret_cast<__m256>(holds));
}
inline unsigned rising_pairs(Lanes pairs, Lanes swapped) {
  return _mm256_movemask_pd(reinterpret_cast<__m256d>(pairs > swapped));
}

inline Lanes gather(const void* array, Lanes bytes) {
  return reinterpret_cast<Lanes>(
      _mm256_i32gather_epi32(static_cast<const int*>(array), reinterpret_cast<__m256i>(bytes), 1));
}

inline Lanes look_up(Lanes table, Lanes places) {
  return reinterpret_cast<Lanes>(_mm256_permutevar8x32_epi32(reinterpret_cast<__m256i>(table),
                                                             reinterpret_cast<__m256i>(places)));
}

inline int32_t* keep_pairs(int32_t* out, Lanes pairs, unsigned bits) {
  Lanes places;
  std::memcpy(&places, kChosenLanes[bits].data(), sizeof places);
  pairs = look_up(pairs, places);
  std::memcpy(out, &pairs, sizeof pairs);
  return out + 2 * __builtin_popcount(bits);
}

// A binary search in each lane, with the keys in two registers.
constexpr size_t kKeys = 2 * kLanes;
inline Lanes count_at_most(const int32_t* keys, size_t size, Lanes times) {
  Lanes early;
  Lanes late;
  std::memcpy(&early, keys, sizeof early);
  std::memcpy(&late, keys + kLanes, sizeof late);
  const auto last = static_cast<int32_t>(size);
  const Lanes is_late = (keys[kLanes - 1] <= times) & (size >= kLanes ? -1 : 0);
  Lanes count = is_late & int32_t{kLanes};
#pragma GCC unroll 4
  for (const int32_t step : {4, 2, 1, 1}) {
    const Lanes place = count + (step - 1);
    const Lanes key = is_late ? look_up(late, place) : look_up(early, place);
    count += (key <= times) & (place < last) & step;
  }
  return count;
}

#include "runtime/vectors/loops.h"  // NOLINT(readability-duplicate-include)

}  // namespace avx2
QEL_END_TARGET

QEL_BEGIN_TARGET("avx512f,avx512dq,avx512vl,bmi2,popcnt")
namespace avx512 {

constexpr std::string_view kName = "avx512";
constexpr size_t kLanes = 16;
using Lanes = int32_t __attribute__((vector_size(4 * kLanes)));
using Unsigned = uint32_t __attribute__((vector_size(4 * kLanes)));

inline __m512i raw(Lanes lanes) { return reinterpret_cast<__m512i>(lanes); }
inline unsigned lane_bits(Lanes holds) { return _mm512_movepi32_mask(raw(holds)); }
inline unsigned rising_pairs(Lanes pairs, Lanes swapped) {
  return _mm512_cmpgt_epi64_mask(raw(pairs), raw(swapped));
}

inline Lanes gather(const void* array, Lanes bytes) {
  return reinterpret_cast<Lanes>(
      _mm512_mask_i32gather_epi32(_mm512_setzero_si512(), 0xFFFF, raw(bytes), array, 1));
}

inline int32_t* keep_pairs(int32_t* out, Lanes pairs, unsigned bits) {
  _mm512_storeu_si512(out, _mm512_maskz_compress_epi64(static_cast<__mmask8>(bits), raw(pairs)));
  return out + 2 * __builtin_popcount(bits);
}

// A binary search in each lane, with the keys in two registers.
constexpr size_t kKeys = 2 * kLanes;
inline Lanes count_at_most(const int32_t* keys, size_t size, Lanes times) {
  const auto given = static_cast<uint32_t>((uint64_t{1} << size) - 1);
  const __m512i none = _mm512_set1_epi32(INT32_MAX);
  const __m512i early = _mm512_mask_loadu_epi32(none, static_cast<__mmask16>(given), keys);
  const __m512i late =
      _mm512_mask_loadu_epi32(none, static_cast<__mmask16>(given >> 16), keys + 16);
  Lanes count{};
#pragma GCC unroll 6
  for (const int32_t step : {16, 8, 4, 2, 1, 1}) {
    const auto key =
        reinterpret_cast<Lanes>(_mm512_permutex2var_epi32(early, raw(count + (step - 1)), late));
    count = key <= times ? count + step : count;
  }
  return count;
}

#include "runtime/vectors/loops.h"  // NOLINT(readability-duplicate-include)

}  // namespace avx512
QEL_END_TARGET

#endif

const Operators& choose_form() {
  const std::vector<const Operators*> forms = runnable_forms();
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here sets the environment
  const char* wanted = std::getenv("QEL_VECTORS");
  if (wanted == nullptr || *wanted == '\0') return *forms.front();
  std::string names;
  for (const Operators* form : forms) {
    if (form->name == wanted) return *form;
    names.append(names.empty() ? "" : ", ").append(form->name);
  }
  throw InputError("QEL_VECTORS is '" + std::string(wanted) + "'; this processor runs " + names);
}

}  // namespace

int32_t random_steps(uint32_t identity, uint64_t stream, int32_t most) {
  return portable::random_steps(portable::Unsigned{identity}, stream, most)[0];
}

std::vector<const Operators*> runnable_forms() {
  std::vector<const Operators*> forms;
#if defined(__x86_64__)
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("popcnt");
  if (has_avx2 && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("avx512f") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    forms.push_back(&avx512::kOperators);
  }
  if (has_avx2) forms.push_back(&avx2::kOperators);
#endif
  forms.push_back(&portable::kOperators);
  return forms;
}

const Operators& chosen_form() {
  static const Operators& chosen = choose_form();
  return chosen;
}

}  // namespace qel::vectors
