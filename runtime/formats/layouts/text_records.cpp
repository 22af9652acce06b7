#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/fault.h"
#include "runtime/formats/layouts/records.h"
#include "runtime/formats/table/table_layout.h"
#include "runtime/formats/text/text_source.h"

namespace qel::formats {
namespace {

// Old programs end a file with Ctrl-Z.
bool is_blank_or_comment(std::string_view line) {
  line = trim(line);
  return line.empty() || line == "\x1a" || line == "#" || line.starts_with("# ");
}

class TextRecords : public Records {
 public:
  TextRecords(const std::string& file, const Layout& layout, const RowSet& set,
              const ImportOptions& options)
      : layout_(layout),
        set_(set),
        options_(options),
        source_(file, options.encoding, set.sheet.value_or(options.sheet)),
        separator_(source_.typed() ? ',' : set.separator) {
    if (source_.binary())
      fail_at(file, 0, "it is not a text file, as " + layout.title() + " is for");
    while (set.after && (!next_line() || !set.after->found_in(row_))) {
      if (ended_) fail_at(file, 0, "no line matches \"after\" in " + layout.title());
    }
    if (set.pattern) {
      headings = set.pattern->group_names();
      split_.resize(headings.size());
    } else if (has_headings()) {
      find_headings();
    }
  }

  bool next() override {
    while (next_line()) {
      if (set_.until && set_.until->found_in(row_)) break;
      const bool filler = !after_break_ && is_blank_or_comment(row_);
      if (filler || (set_.skip && set_.skip->found_in(row_))) continue;
      if (!heading_row_.empty() && row_ == heading_row_) continue;
      split_row();
      if (fields.size() > 1 && std::ranges::all_of(fields, std::ranges::empty)) continue;
      if (fields.size() != width_) check_width();
      return true;
    }
    ended_ = true;
    return false;
  }

  size_t column_of(const Field& field) override {
    const size_t column = field.from == Field::From::kName ? heading(field.text) : field.position;
    widest_ = std::max(widest_, column + 1);
    return column;
  }

  void add_warnings(Remarks& warnings) const override {
    for (const std::string& warning : source_.warnings()) warnings.add(warning, source_.name());
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { fail_at(source_.name(), line, cause); }

  bool refill() {
    constexpr size_t kBlockBytes = size_t{1} << 16;
    text_.erase(0, text_.size() - rest_.size());
    const bool more = source_.append_lines(text_, kBlockBytes);
    rest_ = text_;
    return more;
  }

  bool next_line() {
    after_break_ = !unbroken_.empty();
    if (!after_break_) {
      ended_ = ended_ || (rest_.empty() && !refill());
      if (ended_) return false;
      row_ = take_line(rest_);
      line = ++lines_;
      if (set_.breaks.empty()) return true;
      unbroken_ = trim(row_);
    }
    const size_t end = std::min(unbroken_.find_first_of(set_.breaks), unbroken_.size());
    row_ = unbroken_.substr(0, end);
    unbroken_ = trim(unbroken_.substr(std::min(end + 1, unbroken_.size())));
    return true;
  }

  template <class Test>
  bool any_field(const Test& test) const {
    const auto fits = [&](const NamedFields::value_type& named) { return test(named.second); };
    return std::ranges::any_of(set_.roles, fits) || std::ranges::any_of(set_.attributes, fits);
  }

  static bool is_named(const Field& field) {
    return field.from == Field::From::kName && !field.text.empty();
  }

  bool has_headings() const {
    return any_field(is_named) ||
           !any_field([](const Field& field) { return field.from == Field::From::kPosition; });
  }

  // kNoColumn if there is none.
  size_t heading(const std::string& name) const {
    auto found = std::ranges::find(headings, name);
    if (found == headings.end()) {
      found = std::ranges::find(headings, Heading(name).key,
                                [](const std::string& text) { return Heading(text).key; });
    }
    return found == headings.end() ? kNoColumn : found - headings.begin();
  }

  // The first row that has all the headings named, or else a usual one for a time.
  void find_headings() {
    constexpr size_t kMostLines = 1000;
    const std::string separators =
        separator_ != 0 ? std::string{separator_} : std::string(kSeparators);
    std::string lacking;
    size_t most_found = 0;
    for (size_t tried = 0; tried < kMostLines && next_line(); ++tried) {
      for (const char separator : separators) {
        RowReader reader(row_, separator);
        if (set_.widths.empty() && !reader.next()) continue;
        const Fields row = set_.widths.empty() ? reader.fields() : split_by_width();
        headings.assign(row.begin(), row.end());
        size_t found = 0;
        std::string absent;
        any_field([&](const Field& field) {
          if (!is_named(field)) return false;
          if (heading(field.text) == kNoColumn) absent = field.text;
          found += absent == field.text ? 0 : 1;
          return false;
        });
        const bool divided = headings.size() > 1 || separator == separators.back();
        if (absent.empty() && divided && (found > 0 || Roles(headings, {}).has_times())) {
          separator_ = separator;
          heading_row_ = row_;
          width_ = headings.size();
          return;
        }
        if (lacking.empty() || found > most_found) lacking = absent;
        most_found = std::max(most_found, found);
      }
    }
    fail_at(source_.name(), 0,
            lacking.empty()
                ? "it has no usual headings, and " + layout_.title() + " names no column"
                : "no row has the heading " + shown(lacking) + " with the others that " +
                      layout_.title() + " names");
  }

  // Widths count characters, not bytes.
  Fields split_by_width() {
    split_.clear();
    size_t at = 0;
    for (const size_t width : set_.widths) {
      const size_t start = at;
      for (size_t left = width; left > 0 && at < row_.size(); --left) {
        ++at;
        while (at < row_.size() && (row_[at] & 0xc0) == 0x80) ++at;
      }
      split_.push_back(trim(row_.substr(start, at - start)));
    }
    return split_;
  }

  void split_row() {
    if (set_.pattern) {
      if (!set_.pattern->split(trim(row_), split_)) {
        fail(fmt::format("{} does not fit the pattern of {}", shown(row_), layout_.title()));
      }
      for (std::string_view& field : split_) field = trim(field);
      fields = split_;
    } else if (!set_.widths.empty()) {
      fields = split_by_width();
    } else {
      split_at_separators();
    }
  }

  void split_at_separators() {
    if (!reader_) {
      reader_.emplace("", separator_ != 0 ? separator_ : separator_in(row_, options_.decimal_mark));
    }
    reader_->restart(row_, line);
    if (row_.empty()) {
      fields = {&row_, 1};
      return;
    }
    if (!reader_->next()) join_quoted_lines();
    fields = reader_->fields();
  }

  // A field in quotes may have line breaks.
  void join_quoted_lines() {
    joined_ = row_;
    for (bool closed = false; !closed;) {
      if (joined_.size() > kLongestField || (rest_.empty() && !refill())) {
        fail(std::string(kUnclosedQuote));
      }
      const std::string_view more = take_line(rest_);
      ++lines_;
      joined_.append(" ").append(more);
      // Only an odd number of marks can close it.
      if (std::ranges::count(more, '"') % 2 == 0) continue;
      reader_->restart(joined_, line);
      closed = reader_->next();
      if (!closed && lines_ > line + kMostLinesInARow) fail(std::string(kUnclosedQuote));
    }
  }

  // A field too many, as from a decimal comma, has shifted those after it.
  void check_width() {
    if (width_ == 0) width_ = fields.size();
    const size_t most = std::max(width_, widest_);
    if (fields.size() <= most || std::ranges::all_of(fields.subspan(most), std::ranges::empty))
      return;
    fail(fmt::format("the row has {} cells, but the first has {}", fields.size(), width_));
  }

  static constexpr size_t kMostLinesInARow = 100;

  const Layout& layout_;
  const RowSet& set_;
  const ImportOptions& options_;
  TextSource source_;
  char separator_;
  std::string text_;
  std::string_view rest_;      // of text_
  std::string_view unbroken_;  // what is left of a line that has several rows
  std::string_view row_;
  bool after_break_ = false;
  bool ended_ = false;
  size_t lines_ = 0;
  std::string heading_row_;
  size_t width_ = 0;   // of the first row
  size_t widest_ = 0;  // that the fields need
  std::optional<RowReader> reader_;
  std::string joined_;
  std::vector<std::string_view> split_;
};

}  // namespace

std::unique_ptr<Records> text_records(const std::string& file, const Layout& layout,
                                      const RowSet& set, const ImportOptions& options) {
  return std::make_unique<TextRecords>(file, layout, set, options);
}

char separator_in(std::string_view row, DecimalMark mark) {
  for (const char separator : {'\t', ';', ',', '|'}) {
    if (separator == ',' && mark == DecimalMark::kComma) continue;
    if (trim(row).find(separator) != std::string_view::npos) return separator;
  }
  return ' ';
}

}  // namespace qel::formats
