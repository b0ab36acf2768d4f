TESTS += tests/validation/test_coarse.py
LONG_TESTS += tests/validation/test_coarse.py tests/validation/test_fine.py
TESTS += tests/validation/test_heat.py
LONG_TESTS += tests/validation/test_heat.py
LONG_TESTS += tests/validation/test_default_meshes.py
