#include <malloc.h>

#include "tools/qel/commands.h"

int main(int argc, char** argv) {
#if defined(__GLIBC__)
  // By default a thread's heap grows by a page at a time, with a system call for each. Setting the
  // padding stops glibc from adapting its two thresholds, so they are set to their usual ceilings.
  mallopt(M_TOP_PAD, 8 << 20);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  return qel::tool::run_qel(argc, argv);
}
