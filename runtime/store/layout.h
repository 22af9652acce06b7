#pragma once

#include <string>
#include <vector>

#include "runtime/store/bytes.h"
#include "runtime/store/files.h"
#include "runtime/store/segment.h"

// A segment's file: a head that lists the parts, and then the parts.
namespace qel::store {

struct Part {
  ByteSpan bytes;
  uint64_t checksum = 0;
};

struct AttributePart {
  size_t name = 0;  // index into Layout::attribute_names
  Part values;
};

struct LabelParts {
  LabelStatistics statistics;
  bool sparse = false;    // the columns list only the recordings that have the label
  bool unmerged = false;  // the events are the stretches, and have no part of their own
  bool brief = false;     // its lists are so short that it has no summary
  bool checked = false;   // each recording's stretches also have a checksum of their own
  Part stretches;
  Part checks;
  Part events;
  std::vector<AttributePart> attributes;
};

struct Layout {
  size_t recordings = 0;
  int64_t ticks_per_second = 1;
  Cell last_cell = 0;
  bool wide = false;
  unsigned summary_shift = 0;
  bool indexed = false;
  bool audited = false;  // it has the parts of findings, which version 1 lacks

  std::vector<std::string> labels;
  std::vector<std::string> attribute_names;
  std::vector<std::string> covariate_names;

  Part subjects;
  Part subject_hashes;
  Part ends;
  Part start_times;
  Part details;
  std::vector<Part> covariates;
  std::vector<LabelParts>
      label_parts;  // one for each label, for kRecordingLabel, and for each union
  std::vector<std::vector<size_t>> unions;  // the labels of each, rising
  std::vector<Part> index;
  Part findings;
  Part finding_details;
};

// The pieces point into the layout's parts. The first is the head.
Pieces write_layout(Layout layout);
// Verifies the head, and that the parts fill the file. Throws Damage.
Layout read_layout(ByteSpan file);
// The head's checksum, which stands for the whole file as the head holds each part's.
uint64_t identity_of(ByteSpan file);

// Each throws Damage.
ByteSpan verified(const Image& image, const Part& part);
void verify_tail(ByteSpan file);

uint32_t subject_hash(std::string_view subject);

}  // namespace qel::store
