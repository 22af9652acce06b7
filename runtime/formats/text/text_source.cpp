#include "runtime/formats/text/text_source.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "runtime/base/fault.h"
#include "runtime/formats/binary/binary_table.h"
#include "runtime/formats/text/input_limits.h"
#include "runtime/formats/text/json.h"
#include "runtime/vocabulary/words.h"

namespace qel::formats {

// From one encoding to UTF-8.
class Converter {
 public:
  explicit Converter(const std::string& encoding)
      : encoding_(encoding), handle_(iconv_open("UTF-8", encoding.c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (known()) iconv_close(handle_);
  }

  bool known() const { return reinterpret_cast<intptr_t>(handle_) != -1; }
  const std::string& encoding() const { return encoding_; }

  // Takes all whole characters off `bytes`; false if it stopped at one that is not valid.
  bool convert(std::string_view& bytes, std::string& text) {
    constexpr size_t kLongestCharacter = 4;
    const size_t before = text.size();
    size_t room = kLongestCharacter * (bytes.size() + 1);
    text.resize(before + room);
    char* in = const_cast<char*>(bytes.data());
    size_t left = bytes.size();
    char* out = text.data() + before;
    const bool valid = iconv(handle_, &in, &left, &out, &room) != size_t(-1) || errno == EINVAL;
    text.resize(text.size() - room);
    bytes = {in, left};
    return valid;
  }

 private:
  std::string encoding_;
  iconv_t handle_;
};

namespace {

using std::literals::operator""sv;

struct ByteOrderMark {
  std::string_view bytes;
  std::string_view encoding;
};
constexpr std::array<ByteOrderMark, 5> kByteOrderMarks = {{{"\xef\xbb\xbf", "UTF-8"},
                                                           {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                           {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                           {"\xff\xfe", "UTF-16LE"},
                                                           {"\xfe\xff", "UTF-16BE"}}};

// In mostly Latin text, every other byte of UTF-16 is zero.
std::string_view unmarked_utf16(std::string_view head) {
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1 : 0;
  const size_t most = head.size() * 3 / 8;
  if (zeros[0] == 0 && zeros[1] > most) return "UTF-16LE";
  return zeros[1] == 0 && zeros[0] > most ? "UTF-16BE" : "";
}

std::string declared_encoding(std::string_view head) {
  if (!trim(head).starts_with("<?xml")) return {};
  head = head.substr(0, head.find("?>"));
  const size_t open = head.find_first_of("\"'", head.find("encoding"));
  if (open == std::string_view::npos) return {};
  head.remove_prefix(open + 1);
  return std::string(head.substr(0, head.find_first_of("\"'/")));
}

// A byte that the encoding lacks stands for the Latin-1 character of its number.
void append_leniently(Converter& converter, std::string_view bytes, std::string& text) {
  constexpr size_t kStep = 64;  // keeps the cost of a bad byte small
  while (!bytes.empty()) {
    std::string_view piece = bytes.substr(0, kStep);
    const size_t offered = piece.size();
    if (converter.known()) converter.convert(piece, text);
    if (piece.size() < offered) {
      bytes.remove_prefix(offered - piece.size());
      continue;
    }
    const auto byte = static_cast<unsigned char>(bytes[0]);
    if (byte >= 0x80) text += static_cast<char>(0xc0 | byte >> 6);
    text += static_cast<char>(byte & (byte >= 0x80 ? 0xbf : 0xff));
    bytes.remove_prefix(1);
  }
}

// Piece by piece, so that one stray byte does not garble the UTF-8 around it.
std::string repaired(std::string_view bytes) {
  Converter windows("WINDOWS-1252");
  std::string text;
  while (!bytes.empty()) {
    const bool ascii = static_cast<signed char>(bytes[0]) >= 0;
    const auto differs = [&](char c) { return (static_cast<signed char>(c) >= 0) != ascii; };
    const std::string_view run(bytes.begin(), std::ranges::find_if(bytes, differs));
    if (ascii || is_utf8(run)) {
      text += run;
    } else {
      append_leniently(windows, run, text);
    }
    bytes.remove_prefix(run.size());
  }
  return text;
}

// Where the last whole line ends. A \r at the very end may be half of a \r\n.
size_t end_of_lines(std::string_view text) {
  const size_t feed = text.rfind('\n');
  if (feed != std::string_view::npos) return feed + 1;
  const size_t last_solid = text.find_last_not_of('\r');
  return last_solid == std::string_view::npos ? 0 : text.rfind('\r', last_solid) + 1;
}

}  // namespace

TextSource::TextSource(const std::filesystem::path& file, const std::string& encoding,
                       const std::string& sheet)
    : bytes_(file) {
  constexpr size_t kTellingBytes = 256;
  bytes_.append_to(undecoded_, kTellingBytes);
  table_ = BinaryTable::open(file, undecoded_, encoding, sheet);
  if (!table_) choose_encoding(encoding);
}

TextSource::~TextSource() = default;

std::string TextSource::unread_sheets() const {
  constexpr size_t kSheetsShown = 5;
  return table_ ? joined(table_->unread_sheets, kSheetsShown) : "";
}

std::vector<std::string> TextSource::warnings() const {
  if (guessed_) return {std::string(kGuessedEncoding)};
  if (unread_sheets().empty()) return {};
  return {"only a workbook's first sheet was read, and not " + unread_sheets() +
          "; choose one with --sheet"};
}

void TextSource::choose_encoding(const std::string& encoding) {
  std::string chosen(unmarked_utf16(undecoded_));
  const auto* const mark = std::ranges::find_if(
      kByteOrderMarks, [&](const ByteOrderMark& m) { return undecoded_.starts_with(m.bytes); });
  if (mark != kByteOrderMarks.end()) {
    undecoded_.erase(0, mark->bytes.size());
    chosen = mark->encoding;
  } else if (chosen.empty()) {
    constexpr ptrdiff_t kStrayControls = 4;
    const auto control = [](unsigned char c) { return c < '\t'; };
    binary_ = std::ranges::count_if(undecoded_, control) > kStrayControls;
    chosen = encoding.empty() ? declared_encoding(undecoded_) : encoding;
  }
  // Editors convert a file and leave its XML declaration as it was. So for these encodings the
  // bytes decide, and not the declaration.
  const std::string key = key_of(chosen);
  declared_latin_ = encoding.empty() && is_one_of(key, {"iso88591", "latin1", "windows1252"});
  const bool falsely_wide = encoding.empty() && key == "utf16";
  if (binary_ || declared_latin_ || falsely_wide || is_one_of(key, {"", "utf8", "usascii"})) return;
  converter_ = std::make_unique<Converter>(chosen);
  if (!converter_->known()) fail_at(name(), 1, "unknown encoding " + shown(chosen));
}

bool TextSource::append_more(std::string& text, size_t bytes) {
  if (table_) return table_->append_rows(text);
  const size_t before = text.size();
  if (converter_) {
    const bool more = bytes_.append_to(undecoded_, bytes) > 0;
    std::string_view rest = undecoded_;
    if (!converter_->convert(rest, text) || (!more && !rest.empty())) {
      fail_at(name(), 0, "it is cut short, or is not valid " + converter_->encoding());
    }
    undecoded_.erase(0, undecoded_.size() - rest.size());
  } else {
    text += undecoded_;
    undecoded_.clear();
    bytes_.append_to(text, bytes);
  }
  produced_ += text.size() - before;
  if (produced_ > kLargestDocument && produced_ / kLargestInflation > bytes_.used_on_disk()) {
    fail_at(name(), 0,
            fmt::format("it inflates past the limit of {} times its size", kLargestInflation));
  }
  return text.size() > before;
}

bool TextSource::append_lines(std::string& text, size_t bytes) {
  const size_t first = text.size();
  text += partial_line_;
  partial_line_.clear();
  for (size_t seen = text.size(); append_more(text, bytes); seen = text.size()) {
    if (!table_ && text.size() - first > kLargestDocument + bytes) {
      fail_at(name(), 0,
              fmt::format("a line is past the limit of {} MiB", kLargestDocument / kMebibyte));
    }
    if (const size_t end = end_of_lines(std::string_view(text).substr(seen)); end > 0) {
      partial_line_.assign(text, seen + end);
      text.resize(seen + end);
      break;
    }
  }
  const std::string_view lines = std::string_view(text).substr(first);
  if (!converter_ && !is_utf8(lines)) {
    guessed_ = !declared_latin_;
    text.replace(first, lines.size(), repaired(lines));
  }
  return text.size() > first;
}

std::string TextSource::read_all(size_t limit) {
  if (binary_) fail_at(name(), 0, "it is not a text file");
  std::string text;
  bool too_large = bytes_.size_on_disk() > limit;
  while (!too_large && append_lines(text, kMebibyte)) too_large = text.size() > limit;
  if (too_large) {
    fail_at(
        name(), 0,
        fmt::format("it is past the limit of {} MiB for a file of its kind", limit / kMebibyte));
  }
  return text;
}

std::string to_utf8(std::string_view bytes, const std::string& encoding) {
  if (is_utf8(bytes)) return std::string(bytes);
  if (encoding.empty()) return repaired(bytes);
  Converter converter(encoding);
  std::string text;
  append_leniently(converter, bytes, text);
  return text;
}

std::string why_binary_is_unread(const std::filesystem::path& file) {
  const std::string extension = lower(file.extension().native());
  if (extension == ".xlsx") return "it is a workbook that is locked or damaged";
  if (is_one_of(extension, {".xls", ".xlsb", ".ods"})) {
    return "it is a workbook of another kind than .xlsx; save it as that, or as CSV";
  }
  if (extension == ".parquet") return "it is Parquet, which qel.open reads in Python";
  return "it is neither text nor a binary format that qel reads";
}

bool is_known_encoding(const std::string& encoding) { return Converter(encoding).known(); }

}  // namespace qel::formats
