check_PROGRAMS += tests/output/rules.check
tests_output_rules_check_SOURCES = tests/output/test_rules.c
check_PROGRAMS += tests/output/files.check
tests_output_files_check_SOURCES = tests/output/test_files.c
TESTS += tests/output/test_fields.py tests/output/test_monitors.py tests/output/test_summary.py
