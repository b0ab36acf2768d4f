#include "forest/p4est_library.h"

#include <p4est_base.h>
#include <stdbool.h>

void p4est_library_start(void) {
  static bool done = false;
  if (done)
    return;
  done = true;
  const int catch_signals = 0, print_backtrace = 0;
  sc_init(sc_MPI_COMM_NULL, catch_signals, print_backtrace, NULL, SC_LP_ERROR);
  p4est_init(NULL, SC_LP_ERROR);
}

const char *p4est_library_version(void) {
  return P4EST_VERSION;
}
