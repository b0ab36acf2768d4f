TESTS += tests/cli/test_command_line.py
TESTS += tests/cli/test_run.py
LONG_TESTS += tests/cli/test_shipped_cases.py
TESTS += tests/cli/test_verify.py
LONG_TESTS += tests/cli/test_paper_tables.py
