#pragma once

#include <optional>
#include <span>

#include "runtime/formats/bids_sidecars.h"
#include "runtime/formats/survey.h"
#include "runtime/formats/vocabulary.h"

namespace qel::formats {

// Makes one recording of all the sources of a subject. Threads may share it.
class SubjectReader {
 public:
  explicit SubjectReader(const ImportOptions& options);

  // Nothing if no source scores the night. `summary` gets what was read, assumed and passed over.
  std::optional<Recording> read(std::span<const Source> sources, const Spool& spool,
                                ImportSummary& summary);

 private:
  Part read_part(const Source& source, const Spool& spool, const Recording& known);

  const ImportOptions& options_;
  Vocabulary own_vocabulary_;  // the user's files alone
  Vocabulary vocabulary_;
  BidsSidecars sidecars_;
};

}  // namespace qel::formats
