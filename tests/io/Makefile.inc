EXTRA_DIST += tests/support/program.py
