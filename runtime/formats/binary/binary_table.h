#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

// Workbooks and the files of statistics programs, as the comma-separated text that they would be
// saved as. So all that reads a table reads these too.
namespace qel::formats {

// Of the text, and of what a workbook unpacks to.
inline constexpr uint64_t kLargestBinaryTable = uint64_t{512} << 20;

// Faults are InputErrors that name the file.
class BinaryTable {
 public:
  // Null if the file is of no such kind. `encoding` and `sheet` may be empty.
  static std::unique_ptr<BinaryTable> open(const std::filesystem::path& file,
                                           std::string_view first_bytes,
                                           const std::string& encoding, const std::string& sheet);
  virtual ~BinaryTable() = default;

  // Appends some whole rows, a line each; false at the end.
  virtual bool append_rows(std::string& text) = 0;

  // Sheets that have fields and are not read, where none was asked for.
  std::vector<std::string> unread_sheets;
};

}  // namespace qel::formats
