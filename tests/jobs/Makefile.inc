TESTS += tests/jobs/test_chain.py
LONG_TESTS += tests/jobs/test_slurm.py tests/jobs/test_two_hosts.py
