check_PROGRAMS += tests/io/rules.check tests/io/files.check tests/io/kept_state.check
tests_io_rules_check_SOURCES = tests/io/test_rules.c
tests_io_files_check_SOURCES = tests/io/test_files.c
tests_io_kept_state_check_SOURCES = tests/io/test_kept_state.c
TESTS += tests/io/test_fields.py tests/io/test_monitors.py tests/io/test_restart.py
EXTRA_DIST += $(wildcard $(srcdir)/tests/io/kept/*)
