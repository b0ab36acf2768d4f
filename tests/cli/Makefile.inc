TESTS += tests/cli/test_command_line.py
TESTS += tests/cli/test_run.py
TESTS += tests/cli/test_summary.py
LONG_TESTS += tests/cli/test_shipped_cases.py
TESTS += tests/cli/test_verify.py
LONG_TESTS += tests/cli/test_paper_tables.py
check_PROGRAMS += tests/cli/paper_verdicts.check
tests_cli_paper_verdicts_check_SOURCES = tests/cli/test_paper_verdicts.c src/cli/paper_tables.c
