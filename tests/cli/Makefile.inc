TESTS += tests/cli/test_command_line.py
TESTS += tests/cli/test_run.py
LONG_TESTS += tests/cli/test_shipped_cases.py
