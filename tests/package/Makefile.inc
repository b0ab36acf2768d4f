TESTS += tests/package/test_configure.py tests/package/test_install.py
LONG_TESTS += tests/package/test_release.py
TESTS += tests/package/test_layers.py
