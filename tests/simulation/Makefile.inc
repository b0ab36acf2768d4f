TESTS += tests/simulation/test_run.py
LONG_TESTS += tests/simulation/test_shipped_cases.py
