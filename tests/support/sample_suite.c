/* A suite with a small and a large test, for test_runners.py to launch. */
#include "support/suite.h"

START_TEST(does_nothing) {
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, does_nothing);
  tcase_add_test(large_tests(), does_nothing);
}
