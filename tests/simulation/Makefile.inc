check_PROGRAMS += tests/simulation/schedule.check
tests_simulation_schedule_check_SOURCES = tests/simulation/test_schedule.c
TESTS += tests/simulation/test_run.py
LONG_TESTS += tests/simulation/test_shipped_cases.py
TESTS += tests/simulation/test_unrefined.py
LONG_TESTS += tests/simulation/test_unrefined.py
