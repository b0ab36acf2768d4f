EXTRA_DIST += tests/bench/memory-estimate tests/bench/network.py

EXTRA_PROGRAMS += tests/bench/solver-bench
tests_bench_solver_bench_SOURCES = tests/bench/solver_bench.c tests/bench/kernel_bench.c \
  tests/bench/kernel_bench.h
tests_bench_solver_bench_LDADD = $(octaflow_LDADD)
CLEANFILES += tests/bench/solver-bench
EXTRA_DIST += tests/bench/accuracy.py tests/bench/bench.py tests/bench/icofoam.py tests/bench/runs.py \
  tests/bench/yardstick.yaml tests/bench/vortex.yaml tests/bench/stretch.py tests/bench/turbulence.py \
  tests/bench/graded.yaml tests/bench/wall-layer.geo tests/bench/wall-layer.yaml
EXTRA_DIST += tests/bench/unstructured.py tests/bench/unstructured.geo tests/bench/unstructured.yaml

# PARTS='yardstick kernels' limits it to those.
bench: octaflow tests/bench/solver-bench
	$(AM_TESTS_ENVIRONMENT) $(PY_LOG_COMPILER) $(srcdir)/tests/bench/bench.py $(PARTS)
.PHONY: bench
