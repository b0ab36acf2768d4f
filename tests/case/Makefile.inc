check_PROGRAMS += tests/case/expression.check tests/case/case.check
tests_case_expression_check_SOURCES = tests/case/test_expression.c
tests_case_case_check_SOURCES = tests/case/test_case.c
