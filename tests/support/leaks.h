/* Starts and ends MPI so that LeakSanitizer sees only what leaks in between. Open MPI leaks at both
 * ends, in plug-ins that it unloads before a suppression could name them. The unwinder that finds
 * their callers makes some suites many times slower. */
#ifndef OCTAFLOW_TESTS_LEAKS_H
#define OCTAFLOW_TESTS_LEAKS_H

#include <mpi.h>
#ifdef OCTAFLOW_SANITIZED
#include <sanitizer/lsan_interface.h>
#define IF_SANITIZED(call) call
#else
#define IF_SANITIZED(call)
#endif

static inline int leaks_start_mpi(int *argc, char ***argv) {
  IF_SANITIZED(__lsan_disable());
  const int code = MPI_Init(argc, argv);
  IF_SANITIZED(__lsan_enable());
  return code;
}

/* A leak ends the program. */
static inline int leaks_end_mpi(void) {
  IF_SANITIZED(__lsan_do_leak_check());
  return MPI_Finalize();
}

#endif
