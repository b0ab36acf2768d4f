check_PROGRAMS += tests/checkpoint/kept_state.check
tests_checkpoint_kept_state_check_SOURCES = tests/checkpoint/test_kept_state.c
TESTS += tests/checkpoint/test_restart.py
EXTRA_DIST += $(wildcard $(srcdir)/tests/checkpoint/kept/*)
