#pragma once

#include "runtime/store/contents.h"

// Nearly every measure of a night divides by its sleep, or its NREM sleep. So a segment stores
// those two unions of stages beside its indexes.
namespace qel::store {

// The labels of each union that is worth storing.
std::vector<std::vector<size_t>> choose_unions(std::span<const std::string> labels);

IntervalList union_of(const Segment::Contents& segment, std::span<const size_t> labels);

}  // namespace qel::store
