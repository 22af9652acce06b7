#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/formats/layouts/layout_file.h"
#include "runtime/formats/table/table_file.h"

namespace qel::formats {

// Makes a plain table of the rows that a layout finds, so that all the rules for tables apply.
class Rewriter : public RowSource {
 public:
  // `length` is where the last row ends, if each lasts until the next.
  Rewriter(std::shared_ptr<LayoutFile> file, const RowSet& set, std::optional<Rational> length);

  TableLayout start() override;
  RowReader* next() override;
  void add_warnings(Remarks& warnings) const override { records_->add_warnings(warnings); }

  // Whether a column names subjects or sessions.
  bool names_recordings() const {
    return roles_.has(kSubject) || roles_.session != kNoColumn || roles_.run != kNoColumn;
  }

 private:
  struct Column {
    const Field* field = nullptr;  // if its text is to be refined
    size_t source = kNoColumn;
    std::string text;  // the constant, or room for the refined text
  };
  // Where times come from that the rows lack.
  enum class Filling : uint8_t { kNothing, kEpoch, kStartAfterLast, kEndAtNext };

  void add_role(const std::string& role, const Field& field);
  void add_column(const std::string& key, std::string heading, const Field& field);
  void add_other_columns();
  void choose_filling();
  bool write_block();
  void write_row();
  void end_open_row(std::string_view end);
  std::string next_start();

  std::shared_ptr<LayoutFile> file_;
  const RowSet& set_;
  std::optional<Rational> length_;
  std::unique_ptr<Records> records_;
  ImportOptions choices_;
  std::vector<Column> columns_;
  std::vector<std::string> headings_;
  Roles roles_;
  Filling filling_ = Filling::kNothing;

  std::vector<std::string_view> fields_;  // of the row that is being written
  std::string recording_;                 // the fields that name it
  Rational elapsed_;
  std::string open_row_;  // which waits for its end
  size_t open_line_ = 0;

  struct Written {
    size_t end = 0;  // in block_
    size_t line = 0;
  };
  std::string block_;
  std::vector<Written> written_;
  size_t position_ = 0;
  size_t handed_ = 0;
  RowReader reader_{"", '\t'};
};

}  // namespace qel::formats
