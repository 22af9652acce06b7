#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "runtime/formats/file_search.h"
#include "runtime/formats/format.h"
#include "runtime/formats/spool.h"
#include "runtime/formats/table_layout.h"
#include "runtime/store/segment.h"

namespace qel::formats {

// Where some of a subject's data is: a whole file, rows of a table, or a place in a database.
struct Source {
  struct File {
    std::string path;
    bool named = false;
    bool has_signals = false;
    const Format* format = nullptr;  // null for a database, and for a file with an error
    std::string error;
    std::unique_ptr<const TableLayout> layout;  // of a table of many subjects
    std::vector<store::Segment> segments;
  };

  std::string subject;
  std::shared_ptr<const File> file;
  Spool::Extent rows;
  uint32_t segment = 0;
  uint32_t recording = 0;
  bool listed = false;  // in a sample list
};

// The first look at the files of an import: finds their formats and their subjects.
class Survey {
 public:
  // kSubjects leaves shut the files whose names tell whose they are, and gives those no format.
  enum class Depth : uint8_t { kFormats, kSubjects };

  Survey(std::span<const FoundFile> files, const ImportOptions& options, ImportSummary& summary,
         Depth depth = Depth::kFormats);

  // Sorted by name; each subject's sources are in the order to read them.
  const std::vector<std::span<const Source>>& subjects() const { return subjects_; }
  const Spool& spool() const { return spool_; }

 private:
  Spool spool_;
  std::vector<Source> sources_;
  std::vector<std::span<const Source>> subjects_;
};

}  // namespace qel::formats
