check_PROGRAMS += tests/case/expression.check tests/case/case.check
tests_case_expression_check_SOURCES = tests/case/test_expression.c
tests_case_case_check_SOURCES = tests/case/test_case.c
check_PROGRAMS += tests/case/mistakes.check tests/case/reference.check
tests_case_mistakes_check_SOURCES = tests/case/test_mistakes.c
tests_case_reference_check_SOURCES = tests/case/test_reference.c
TESTS += tests/case/test_case_files.py
