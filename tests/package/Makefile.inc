TESTS += tests/package/test_configure.py
