#include "frontend/units.h"

#include <algorithm>
#include <array>

namespace qel::frontend {
namespace {

bool is_plain(Unit unit) { return unit == Unit::kBare || unit == Unit::kRatio; }

// Whether the factor turns seconds into another unit, as the 60 of duration(N3) / 60 does.
bool converts_seconds(const ir::Number& factor) {
  constexpr auto kFactors = std::to_array<int64_t>({30, 60, 1000, 3600, 86'400});
  return std::ranges::any_of(
      kFactors, [&](int64_t one) { return factor == one || factor == ir::Number(1) / one; });
}

}  // namespace

Unit common_unit(Unit a, Unit b) {
  return a == Unit::kTime || b == Unit::kTime ? Unit::kTime : std::max(a, b);
}

Unit unit_of(ir::Op arithmetic, Unit left, Unit right, const std::optional<ir::Number>& factor) {
  if (arithmetic == ir::Op::kAdd || arithmetic == ir::Op::kSubtract)
    return common_unit(left, right);
  if (is_plain(left) && is_plain(right)) return std::max(left, right);
  if (arithmetic == ir::Op::kDivide && right == Unit::kTime) {
    return left == Unit::kTime ? Unit::kRatio : Unit::kOther;
  }
  if (!is_plain(left) && !is_plain(right)) return Unit::kOther;
  const bool bare = left == Unit::kBare || right == Unit::kBare;
  return bare && factor && converts_seconds(*factor) ? Unit::kOther : common_unit(left, right);
}

}  // namespace qel::frontend
