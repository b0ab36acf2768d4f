check_PROGRAMS += tests/linear/pressure.check
tests_linear_pressure_check_SOURCES = tests/linear/test_pressure.c
LONG_SUITES += tests/linear/pressure.check
