TESTS += tests/jobs/test_chain.py
LONG_TESTS += tests/jobs/test_slurm.py
