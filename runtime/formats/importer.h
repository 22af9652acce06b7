#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "runtime/base/recording.h"
#include "runtime/formats/options.h"
#include "runtime/formats/summary.h"
#include "runtime/store/writer.h"

// An input is an annotation file, a folder to search, a Luna sample list or a database.
namespace qel::formats {

using Inputs = std::span<const std::filesystem::path>;

// Reads on all threads, and delivers one recording at a time, sorted by subject.
// It is an InputError if there is none. Of the files found, it opens those in `only`, if given.
ImportSummary read_recordings(Inputs inputs, const ImportOptions& options,
                              const std::function<void(Recording)>& deliver);
ImportSummary write_recordings(Inputs inputs, const ImportOptions& options, store::Writer& writer,
                               const std::set<std::string>* only = nullptr);

// One transaction: after an error, the database is as it was.
ImportSummary import_into(const std::filesystem::path& database, Inputs inputs,
                          const ImportOptions& options, const store::WriteOptions& writing);

struct SubjectFiles {
  std::string subject;
  std::vector<std::string> files;
};

// Sorted by subject. To share the work out, give each worker some as ImportOptions::subjects.
std::vector<SubjectFiles> list_subjects(Inputs inputs, const ImportOptions& options);

}  // namespace qel::formats
