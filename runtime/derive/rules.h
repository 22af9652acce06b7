#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/rational.h"
#include "runtime/base/recording.h"

// What a rules file says. docs/reference/signals.md gives its syntax and meaning.
namespace qel::deriving {

// Both ends belong to it.
struct ValidRange {
  Rational least;
  Rational most;
};

struct Channel {
  std::string name;
  std::vector<std::string> spellings;  // the first that a file has is used
  std::optional<std::string> unit;
  std::optional<Rational> round;
  std::optional<ValidRange> valid;
};

enum class Comparison : uint8_t { kLess, kAtMost, kMore, kAtLeast };

struct Condition {
  enum class Kind : uint8_t { kValid, kThreshold, kDrop, kFall };

  Kind kind = Kind::kThreshold;
  size_t channel = 0;  // index into Rules::channels
  Comparison comparison = Comparison::kAtLeast;
  Rational amount;  // in the channel's unit; for a fall, a share of the baseline
  // In seconds.
  Rational baseline = 120;
  Rational window = 5;
  Rational limit = 300;
};

struct Rule {
  std::string label;
  std::vector<Condition> conditions;  // all must hold
  Rational shortest;
  std::string text;  // as written, on one line
};

// A time relative to an event.
struct Anchor {
  bool at_end = false;
  Rational shift;

  Rational in(const Event& event) const { return (at_end ? event.end : event.start) + shift; }
};

struct Statistic {
  enum class Kind : uint8_t { kMinimum, kMaximum, kMean, kArea };

  Kind kind = Kind::kMean;
  size_t channel = 0;
  Anchor from;
  Anchor to{.at_end = true};
  Rational coverage{1, 2};  // the least share of the window that must be valid
  bool disjoint = false;    // whether overlapping windows are cut, so that no moment counts twice
};

struct AttributeRule {
  std::string name;
  std::vector<std::string> labels;
  Statistic statistic;
  // An area lies below the baseline that is measured for its event, or else below the fixed one.
  std::optional<Statistic> baseline;
  Rational fixed_baseline;
  std::string text;  // as written, on one line
};

struct Rules {
  std::vector<Channel> channels;
  std::vector<Rule> rules;
  std::vector<AttributeRule> attributes;

  // A fault is an InputError with the file, line and column.
  static Rules parse(std::string_view text, const std::string& file);
  static Rules read(const std::filesystem::path& file);
  // Those of the file, or else the built-in ones.
  static Rules chosen(const std::optional<std::string>& file) {
    return file ? read(*file) : parse(built_in(), "built-in");
  }
  // The text of paper.rules.
  static std::string_view built_in();

  bool derives(std::string_view label) const;
  // Drops the rules of other labels and attributes, so that their channels are not needed.
  void keep_only(const std::vector<std::string>& names);
};

}  // namespace qel::deriving
