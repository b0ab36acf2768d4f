check_PROGRAMS += tests/flow/accuracy.check tests/flow/schemes.check tests/flow/adapt.check
tests_flow_accuracy_check_SOURCES = tests/flow/test_accuracy.c
tests_flow_schemes_check_SOURCES = tests/flow/test_schemes.c
tests_flow_adapt_check_SOURCES = tests/flow/test_adapt.c
TESTS += tests/flow/test_wake.py
TESTS += tests/flow/test_curved_schemes.py
