#pragma once

#include "runtime/store/batch.h"
#include "runtime/store/files.h"

namespace qel::store {

struct Encoding {
  bool indexed = true;
  bool audits = true;  // without it, the segment has only the findings that import made
  unsigned threads = 1;
};

// The bytes of a segment's file, which do not depend on the threads.
Pieces encode_segment(Batch batch, Encoding encoding);

}  // namespace qel::store
