#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

// Input past any of these is refused. docs/reference/importing.md lists them.
namespace qel::formats {

inline constexpr size_t kMebibyte = size_t{1} << 20;

// A file that is parsed whole (XML, JSON, Luna); a line of any file; an EDF data record.
inline constexpr size_t kLargestDocument = 64 * kMebibyte;
inline constexpr size_t kLongestField = kMebibyte;
inline constexpr size_t kLongestName = 4096;  // of a label or a subject
inline constexpr size_t kMostColumns = 20'000;
inline constexpr size_t kDeepestJson = 64;

// In one recording.
inline constexpr size_t kMostEvents = 5'000'000;
inline constexpr size_t kMostAttributes = 10'000'000;
inline constexpr size_t kMostLabels = 50'000;
inline constexpr size_t kMostTextBytes = 256 * kMebibyte;

// Other lists are held to the same length as a recording's events.
inline std::string past_limit(std::string_view items) {
  return "it is past the limit of " + std::to_string(kMostEvents) + ' ' + std::string(items);
}

// Gzipped text may be this many times its packed size, once it is past kLargestDocument.
inline constexpr uint64_t kLargestInflation = 200;

// How much of a file's start is read to tell its format.
inline constexpr size_t kProbeBytes = size_t{1} << 15;

}  // namespace qel::formats
