#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/formats/layouts/layout.h"
#include "runtime/formats/night/summary.h"
#include "runtime/formats/text/row_reader.h"

// A file's rows as a layout splits them, before their fields have a meaning.
namespace qel::formats {

// Faults are InputErrors that name the file and the line.
class Records {
 public:
  virtual ~Records() = default;

  // Sets `fields` and `line`; false at the end.
  virtual bool next() = 0;
  // Where in a row the field is. All are asked for before the first row.
  virtual size_t column_of(const Field& field) = 0;
  virtual void add_warnings(Remarks& /*warnings*/) const {}

  std::vector<std::string> headings;  // empty where a column has none
  Fields fields;
  size_t line = 0;  // 0 if it is not known
};

std::unique_ptr<Records> text_records(const std::string& file, const Layout& layout,
                                      const RowSet& set, const ImportOptions& options);

// An XML or a JSON document.
class Tree {
 public:
  Tree(const std::string& file, const ImportOptions& options);
  ~Tree();

  // From the top; empty if it is not there.
  std::string_view find(const Field& field) const;
  // They must not outlive the tree.
  std::unique_ptr<Records> records(const RowSet& set) const;

  struct Document;

 private:
  std::unique_ptr<Document> document_;
};

// The likeliest separator of a row: a tab, a semicolon, a comma or a bar, and else spaces.
char separator_in(std::string_view row, DecimalMark mark);

}  // namespace qel::formats
