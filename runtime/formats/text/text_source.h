#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/formats/text/byte_source.h"
#include "runtime/formats/text/input_limits.h"

// The one place where bytes become UTF-8.
namespace qel::formats {

class BinaryTable;
class Converter;

// A file as UTF-8. Its encoding is that of its byte-order mark, else `encoding`, else the one that
// its XML declaration names. With none of them, a line that is not UTF-8 is taken as Windows-1252.
// A workbook's sheet, or a file of SAS, SPSS or Stata, is comma-separated text.
class TextSource {
 public:
  TextSource(const std::filesystem::path& file, const std::string& encoding,
             const std::string& sheet = {});
  ~TextSource();

  // Appends whole lines, of about that many bytes in all; false at the end.
  bool append_lines(std::string& text, size_t bytes);
  std::string read_all(size_t limit = kLargestDocument);

  const std::string& name() const { return bytes_.name(); }
  // Undecoded, and only until lines are asked for.
  std::string_view first_bytes() const { return undecoded_; }
  bool binary() const { return binary_; }
  bool guessed() const { return guessed_; }
  // Whether the file held typed values, as a workbook does. Its numbers then have a decimal point,
  // and no other mark.
  bool typed() const { return table_ != nullptr; }
  // Of a workbook with several, where none was asked for; else empty.
  std::string unread_sheets() const;
  // What had to be assumed, once all is read.
  std::vector<std::string> warnings() const;

 private:
  void choose_encoding(const std::string& encoding);
  bool append_more(std::string& text, size_t bytes);

  ByteSource bytes_;
  std::unique_ptr<Converter> converter_;
  std::unique_ptr<BinaryTable> table_;
  std::string undecoded_;
  std::string partial_line_;
  uint64_t produced_ = 0;
  bool declared_latin_ = false;
  bool binary_ = false;
  bool guessed_ = false;
};

// For a short text with no mark: itself if it is UTF-8, else read in `encoding` or as Windows-1252.
std::string to_utf8(std::string_view bytes, const std::string& encoding = {});

// For a file that is no text, nor a table that becomes text.
std::string why_binary_is_unread(const std::filesystem::path& file);

bool is_known_encoding(const std::string& encoding);

inline constexpr std::string_view kGuessedEncoding =
    "text that is not UTF-8 was read as Windows-1252; if letters look wrong, pass --encoding";

}  // namespace qel::formats
