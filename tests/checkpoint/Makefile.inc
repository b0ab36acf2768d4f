check_PROGRAMS += tests/checkpoint/sealed_files.check
tests_checkpoint_sealed_files_check_SOURCES = tests/checkpoint/test_sealed_files.c
check_PROGRAMS += tests/checkpoint/case_changes.check
tests_checkpoint_case_changes_check_SOURCES = tests/checkpoint/test_case_changes.c
check_PROGRAMS += tests/checkpoint/kept_state.check
tests_checkpoint_kept_state_check_SOURCES = tests/checkpoint/test_kept_state.c
TESTS += tests/checkpoint/test_restart.py
EXTRA_DIST += $(wildcard $(srcdir)/tests/checkpoint/kept/*)
