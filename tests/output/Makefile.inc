check_PROGRAMS += tests/output/names.check
tests_output_names_check_SOURCES = tests/output/test_names.c
check_PROGRAMS += tests/output/table.check
tests_output_table_check_SOURCES = tests/output/test_table.c
TESTS += tests/output/test_fields.py tests/output/test_monitors.py tests/output/test_summary.py
TESTS += tests/output/test_surfaces.py
LONG_TESTS += tests/output/test_surfaces.py
