#pragma once

#include <charconv>
#include <cmath>
#include <cstring>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/cli/escape.h"
#include "tools/cli/fraction_printer.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/output.h"
#include "tools/cli/printer.h"
#include "tools/cli/progress.h"

// What the formats that are lines of text share. Each is a Style, which is compiled into the loop.
namespace qel::cli {

enum class Align : char { kEither = 'e', kLeft = 'l', kRight = 'r' };

inline constexpr size_t kLongestDecimal = 340;  // the smallest double starts at the 324th place

// A Style hides what it changes of this. It also has a constructor from the columns and whether the
// output is a terminal, and `escape(text)` for a text that is not plain.
struct PlainStyle {
  static constexpr char kSeparator = ',';
  static constexpr bool kQuotesTexts = false;
  static constexpr std::string_view kEmpty{};

  std::string header;

  // What stands before a field, and after a row's last.
  static std::string_view opener(size_t /*column*/, Align /*align*/) { return {}; }
  static std::string_view closer(bool /*is_blank*/) { return "\n"; }
  // Each writes up to kLongestDecimal bytes, and gives their end.
  static char* put_decimal(char* out, double number) {
    constexpr double kSurelyWhole = 1e15;
    if (std::abs(number) < kSurelyWhole) {
      // Most fields are counts, which print several times sooner so.
      const auto whole = static_cast<int64_t>(number);
      if (static_cast<double>(whole) == number)
        return std::to_chars(out, out + kLongestDecimal, whole).ptr;
    }
    return std::to_chars(out, out + kLongestDecimal, number, std::chars_format::fixed).ptr;
  }
  static char* put_seconds(char* out, double number) { return put_decimal(out, number); }
  // What to print for these lines, and once there are no more.
  static std::string_view lay_out(std::string_view lines) { return lines; }
  static std::string_view held_back() { return {}; }
};

// Most fields are short, and two overlapping moves then cost less than a call.
[[gnu::always_inline]] inline char* put_text(char* out, std::string_view text) {
  const size_t size = text.size();
  const auto move_both_ends = [&](size_t bytes) {
    std::memcpy(out, text.data(), bytes);
    std::memcpy(out + size - bytes, text.data() + size - bytes, bytes);
  };
  if (size > 32) {
    std::memcpy(out, text.data(), size);
  } else if (size >= 16) {
    move_both_ends(16);
  } else if (size >= 8) {
    move_both_ends(8);
  } else if (size >= 4) {
    move_both_ends(4);
  } else if (size >= 2) {
    move_both_ends(2);
  } else if (size == 1) {
    *out = text[0];
  }
  return out + size;
}

template <class Style>
class TextRows final : public engine::Rows {
 public:
  TextRows(const Style& style, std::string buffer) : style_(style), buffer_(std::move(buffer)) {}

  std::string_view lines() const { return {buffer_.data(), used_}; }
  std::string take_buffer() { return std::move(buffer_); }

  void text(std::string_view field) override {
    is_plain(field) ? word(field, Align::kLeft) : verbatim(style_.escape(field), Align::kLeft);
  }

  void integer(int64_t field) override {
    constexpr size_t kLongest = 20;
    char* const out = open_field(kLongest, Align::kRight);
    close_field(std::to_chars(out, out + kLongest, field).ptr);
  }

  void boolean(bool field) override { verbatim(field ? "true" : "false", Align::kLeft); }

  void exact(const Rational& field) override {
    if (field.denominator() == 1) return integer(field.numerator());
    if (!field.is_big()) {
      const FractionPrinter printer(field.denominator());
      if (printer.can_print(field.numerator())) return fraction(field.numerator(), printer);
    }
    const std::string digits = field.to_string();
    const bool is_decimal = digits.find('/') == std::string::npos;
    is_decimal ? verbatim(digits, Align::kRight) : word(digits, Align::kRight);
  }

  void decimal(double field) override { number(field, Style::put_decimal); }
  void seconds(double field) override { number(field, Style::put_seconds); }

  void value(const Value* field) override {
    if (field == nullptr) return empty();
    const auto* held = std::get_if<Rational>(field);
    held != nullptr ? exact(*held) : text(std::get<std::string>(*field));
  }

  void empty() override { verbatim(Style::kEmpty, Align::kEither); }

  void interval(CellRange range, int64_t ticks_per_second) override {
    if (ticks_.denominator() != ticks_per_second) ticks_ = FractionPrinter(ticks_per_second);
    fraction(range.start >> 1, ticks_);
    range.endless() ? word("inf", Align::kRight) : fraction(range.end >> 1, ticks_);
    word(name_of(range.closed()), Align::kLeft);
  }

  void end_row() override {
    if (used_ == row_start_) return;
    char* const last_separator = buffer_.data() + used_ - 1;
    char* const end = put_text(last_separator, Style::closer(used_ == row_start_ + 1));
    row_start_ = used_ = end - buffer_.data();
    column_ = 0;
  }

 private:
  // Makes room for a field of up to `length` bytes, and gives the place to write it.
  [[gnu::always_inline]] char* open_field(size_t length, Align align) {
    constexpr size_t kMargin = 8;  // for its quotes, its separator and the row's end
    const std::string_view opener = style_.opener(column_++, align);
    const size_t needed = used_ + opener.size() + length + kMargin;
    if (needed > buffer_.size()) buffer_.resize(2 * needed);
    return put_text(buffer_.data() + used_, opener);
  }

  void close_field(char* end) {
    *end = Style::kSeparator;
    used_ = end + 1 - buffer_.data();
  }

  [[gnu::always_inline]] void verbatim(std::string_view field, Align align) {
    close_field(put_text(open_field(field.size(), align), field));
  }

  // A text that needs no escape.
  [[gnu::always_inline]] void word(std::string_view field, Align align) {
    char* out = open_field(field.size(), align);
    if (Style::kQuotesTexts) *out++ = '"';
    out = put_text(out, field);
    if (Style::kQuotesTexts) *out++ = '"';
    close_field(out);
  }

  void fraction(int64_t numerator, const FractionPrinter& printer) {
    if (!printer.can_print(numerator)) return exact({numerator, printer.denominator()});
    const bool quoted = Style::kQuotesTexts && !printer.is_decimal(numerator);
    char* out = open_field(FractionPrinter::kLongest, Align::kRight);
    if (quoted) *out++ = '"';
    out = printer.print(out, numerator);
    if (quoted) *out++ = '"';
    close_field(out);
  }

  void number(double field, char* (*put)(char*, double)) {
    if (std::isnan(field)) return empty();
    if (std::isinf(field)) return word(field > 0 ? "inf" : "-inf", Align::kRight);
    const double without_negative_zero = field + 0.0;
    close_field(put(open_field(kLongestDecimal, Align::kRight), without_negative_zero));
  }

  const Style& style_;
  std::string buffer_;
  size_t used_ = 0;
  size_t row_start_ = 0;
  size_t column_ = 0;
  FractionPrinter ticks_{1};
};

template <class Style>
class TextPrinter final : public engine::RowSink {
 public:
  explicit TextPrinter(std::FILE* out) : out_(out), terminal_(is_terminal(out)) {}

  void begin(const engine::Columns& columns) override { style_.emplace(columns, terminal_); }

  Delivery add(const Fill& fill) override {
    const auto rows = std::make_shared<TextRows<Style>>(*style_, spare_buffer());
    fill(*rows);
    return [this, rows] {
      throw_if_interrupted();
      if (!rows->lines().empty()) print(rows->lines());
      const std::lock_guard lock(mutex_);
      spares_.push_back(rows->take_buffer());
    };
  }

  void end() override {
    print("");
    write(style_->held_back());
    flush_output(out_);
  }

 private:
  // Buffers are used again, as faulting in fresh pages costs as much as filling them.
  std::string spare_buffer() {
    const std::lock_guard lock(mutex_);
    if (spares_.empty()) return {};
    std::string buffer = std::move(spares_.back());
    spares_.pop_back();
    return buffer;
  }

  // The header waits for a row, so that an early error leaves no output.
  void print(std::string_view lines) {
    if (!style_->header.empty()) write(style_->lay_out(std::exchange(style_->header, "")));
    write(style_->lay_out(lines));
  }

  void write(std::string_view bytes) {
    if (terminal_ && !bytes.empty()) Progress::wipe();
    write_output(out_, bytes);
  }

  std::FILE* out_;
  bool terminal_;
  std::optional<Style> style_;
  std::mutex mutex_;
  std::vector<std::string> spares_;
};

}  // namespace qel::cli
