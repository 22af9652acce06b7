#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/recording.h"
#include "runtime/formats/night/options.h"
#include "runtime/formats/night/summary.h"
#include "runtime/formats/table/column_type.h"
#include "runtime/formats/table/row_keys.h"

namespace qel::formats {

// A table with a row for each subject, or for each of a subject's sessions.
class CovariateTable {
 public:
  // `key` is the heading of the key's column, where a standard fixes it. `options` must outlive it.
  CovariateTable(const std::filesystem::path& file, const ImportOptions& options,
                 const std::string& key = {});
  CovariateTable(const CovariateTable&) = delete;
  CovariateTable& operator=(const CovariateTable&) = delete;
  ~CovariateTable() = default;

  void state_unit(std::string_view heading, std::string_view unit);
  // Tells it of a subject to come, so that a row which two people match is a finding on both.
  void expect(std::string_view subject);

  // Gives the recording the values of its row. Returns that row, or kNoRow.
  size_t attach(Recording& recording, std::string_view subject,
                ImportSummary* summary = nullptr) const;
  static constexpr size_t kNoRow = RowKeys::kNoRow;

  const std::string& name() const { return name_; }
  size_t size() const { return keys_.size(); }
  const std::string& key(size_t row) const { return keys_[row].key; }
  // For a message.
  std::string key_column() const;
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void find_headings(const std::string& key);
  void choose_key(const std::string& key);
  bool numbers_rows(size_t column) const;
  void read_rows();
  void settle_types(bool typed);
  template <class Visit>
  void each_row(const Visit& visit) const;
  bool has_value(size_t column, std::string_view field) const;

  const ImportOptions& options_;
  std::string name_;
  std::string text_;
  std::string_view rows_text_;  // below the headings
  std::vector<std::string> warnings_;
  char separator_ = ',';
  size_t first_line_ = 2;
  size_t key_column_ = 0;
  size_t session_column_ = SIZE_MAX;
  bool key_guessed_ = false;
  std::vector<std::string> headings_;
  std::vector<std::string> names_;
  std::vector<ColumnType> types_;
  RowKeys keys_;
  std::vector<std::string> people_;  // the first to match each row
  std::vector<bool> shared_;
};

}  // namespace qel::formats
