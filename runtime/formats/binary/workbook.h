#pragma once

#include "runtime/formats/binary/binary_table.h"

namespace qel::formats {

// One sheet of an .xlsx file: the one named, else the first that is shown and has fields.
// Null for a zip file of another kind.
std::unique_ptr<BinaryTable> open_workbook(const std::filesystem::path& file,
                                           const std::string& sheet);

}  // namespace qel::formats
