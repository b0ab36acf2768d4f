#ifndef OCTAFLOW_TESTS_FUZZ_REQUIRE_H
#define OCTAFLOW_TESTS_FUZZ_REQUIRE_H

#include "base/error.h"
#include <stdbool.h>

/* On both streams, since a target may have closed one of them. */
static void require(bool condition, const char *detail) {
  if (condition)
    return;
  fprintf(stderr, "%s\n%s\n", detail, error_message());
  printf("%s\n%s\n", detail, error_message());
  fflush(stdout);
  abort();
}

#endif
