/* The frame of a Check suite that runs on every rank. A test program defines add_tests. */
#ifndef OCTAFLOW_TESTS_SUITE_H
#define OCTAFLOW_TESTS_SUITE_H

#include "base/error.h"
#include <check.h>

void add_tests(TCase *tests);

/* For tests that run the same code as others, only for longer. See run-suite. */
TCase *large_tests(void);

/* A loop test, of which `make check` takes every so many of the first `quick` passes. List the
 * suite in LONG_SUITES, and `make check-long` takes all. */
void add_sampled_tests(TCase *tests, const TTest *test, int count, int quick, int stride);

/* For a test that cannot run here, before it returns. The suite then reports SKIP. */
void report_skip(const char *what);

#define ck_ok(call)                                                                                \
  do {                                                                                             \
    const PetscErrorCode ck_code = (call);                                                         \
    ck_assert_msg(ck_code == 0, "%s gave %d: %s", #call, (int)ck_code, error_message());           \
  } while (0)

#endif
