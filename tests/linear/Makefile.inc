known_solution = tests/linear/known_solution.c tests/linear/known_solution.h
check_PROGRAMS += tests/linear/pressure.check tests/linear/stretch.check \
  tests/linear/thin_flow.check
tests_linear_pressure_check_SOURCES = tests/linear/test_pressure.c $(known_solution)
tests_linear_stretch_check_SOURCES = tests/linear/test_stretch.c $(known_solution)
tests_linear_thin_flow_check_SOURCES = tests/linear/test_thin_flow.c
LONG_SUITES += tests/linear/pressure.check tests/linear/stretch.check
check_PROGRAMS += tests/linear/spectrum.check
tests_linear_spectrum_check_SOURCES = tests/linear/test_spectrum.c
check_PROGRAMS += tests/linear/separable.check tests/linear/messages.check
tests_linear_separable_check_SOURCES = tests/linear/test_separable.c $(known_solution)
tests_linear_messages_check_SOURCES = tests/linear/test_messages.c $(known_solution)
