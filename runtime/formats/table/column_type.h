#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/recording.h"
#include "runtime/formats/text/numbers.h"

namespace qel::formats {

// Whether a heading suggests codes, in which a trailing zero counts.
bool names_codes(const std::string& name);

// How to read the fields of one column of covariates, as all of them together show it.
class ColumnType {
 public:
  // Each field that is not missing.
  void add(std::string_view field);
  const DecimalEvidence& decimals() const { return decimals_; }

  // What a table says of its numbers, beyond this column.
  struct Context {
    DecimalMark given = DecimalMark::kUnknown;  // by the user, or by the file's type
    DecimalMark shown = DecimalMark::kUnknown;  // by its other columns
    char separator = ',';
  };
  void settle(const std::string& name, const Context& context);
  void state_unit(std::string_view unit) { unit_ = unit; }

  // Whether 327.20 is among its fields, so that it matters whether 327.2 is too.
  bool has_padded_numbers() const { return !padded_.empty() && ragged_; }
  void look_for_twin(std::string_view field);

  // Adds what is in doubt about the field to `findings`.
  Value value_of(std::string_view field, const std::string& name, const std::string& file,
                 std::vector<Finding>& findings) const;

 private:
  DecimalEvidence decimals_;
  bool has_codes_ = false;                     // such as G47.33 or 007
  std::set<std::string> units_;                // that follow its numbers
  std::set<std::string, std::less<>> padded_;  // numbers that end in 0, without their zeros
  size_t places_ = 0;
  bool ragged_ = false;  // its numbers differ in how many decimal places they have
  std::string twin_;

  DecimalMark mark_ = DecimalMark::kPoint;
  bool mark_guessed_ = false;
  bool semicolons_ = false;
  bool of_codes_ = false;
  std::string unit_;
};

}  // namespace qel::formats
