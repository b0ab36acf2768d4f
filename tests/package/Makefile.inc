TESTS += tests/package/test_configure.py tests/package/test_install.py
LONG_TESTS += tests/package/test_release.py tests/package/test_configure.py tests/package/test_arm.py
EXTRA_DIST += tests/package/fetch-arm-libraries tests/package/check-with-prefix
TESTS += tests/package/test_layers.py
