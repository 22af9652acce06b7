#pragma once

#include "runtime/formats/binary/binary_table.h"

namespace qel::formats {

// A file of SAS, SPSS or Stata; null if it starts like none. Declared missing values are empty. A
// column whose values all have labels holds the labels, and NAME_code holds the values. If only
// some have labels, the column holds the values, and NAME_label the labels.
std::unique_ptr<BinaryTable> open_statistics_file(const std::filesystem::path& file,
                                                  std::string_view first_bytes,
                                                  const std::string& encoding);

}  // namespace qel::formats
