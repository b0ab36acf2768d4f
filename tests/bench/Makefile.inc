EXTRA_DIST += tests/bench/memory-estimate
