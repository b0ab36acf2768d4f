TESTS += tests/insitu/test_faults.py tests/insitu/test_live.py tests/insitu/test_scripts.py
LONG_TESTS += tests/insitu/test_faults.py tests/insitu/test_live.py tests/insitu/test_scripts.py
