check_PROGRAMS += tests/verify/paper_verdicts.check
tests_verify_paper_verdicts_check_SOURCES = tests/verify/test_paper_verdicts.c
TESTS += tests/verify/test_verify.py
LONG_TESTS += tests/verify/test_paper_tables.py tests/verify/test_verify.py
