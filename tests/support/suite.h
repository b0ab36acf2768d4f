/* The frame of a Check suite that runs on every rank. A test program defines add_tests. */
#ifndef OCTAFLOW_TESTS_SUITE_H
#define OCTAFLOW_TESTS_SUITE_H

#include "base/error.h"
#include <check.h>

void add_tests(TCase *tests);

#define ck_ok(call)                                                                                \
  do {                                                                                             \
    const PetscErrorCode ck_code = (call);                                                         \
    ck_assert_msg(ck_code == 0, "%s gave %d: %s", #call, (int)ck_code, error_message());           \
  } while (0)

#endif
