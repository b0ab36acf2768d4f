check_PROGRAMS += tests/linear/pressure.check
tests_linear_pressure_check_SOURCES = tests/linear/test_pressure.c
LONG_SUITES += tests/linear/pressure.check
check_PROGRAMS += tests/linear/thin_flow.check
tests_linear_thin_flow_check_SOURCES = tests/linear/test_thin_flow.c
