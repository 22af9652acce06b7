#pragma once

#include <cstddef>
#include <cstdint>

// They bound the front end's time and stack. docs/reference/language.md states them.
namespace qel::frontend {

constexpr size_t kMaxSourceBytes = size_t{1} << 20;
constexpr size_t kMaxTokenBytes = 1000;
constexpr size_t kMaxNesting = 256;
constexpr size_t kMaxExpandedNesting = 400;
constexpr size_t kMaxExpansionSteps = 100'000;
constexpr size_t kMaxLoopNesting = 16;
constexpr size_t kMaxDigits = 18;
constexpr int64_t kMaxNumber = 1'000'000'000'000;
constexpr size_t kMaxTemplateArguments = 64;
constexpr size_t kMaxParameters = 256;
constexpr size_t kMaxImportedFiles = 64;

}  // namespace qel::frontend
