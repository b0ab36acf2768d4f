# A *.check program is a Check suite, run on several rank counts. A *.py file drives the program.
TEST_EXTENSIONS = .check .py
CHECK_LOG_COMPILER = $(srcdir)/tests/support/run-suite
PY_LOG_COMPILER = $(srcdir)/tests/support/run-script
AM_TESTS_ENVIRONMENT = export OCTAFLOW='$(abs_builddir)/octaflow' OCTAFLOW_SOURCE='$(abs_srcdir)';
AM_TESTS_FD_REDIRECT = 9>&2

check_LIBRARIES = libtestsupport.a
libtestsupport_a_SOURCES = tests/support/suite.c tests/support/suite.h tests/support/leaks.h \
  tests/support/scratch.c tests/support/scratch.h
LDADD = libtestsupport.a liboctaflow.a $(CHECK_LIBS) $(DEPENDENCY_LIBS)
TESTS += $(check_PROGRAMS)
EXTRA_DIST += tests/support/mpi-environment.sh tests/support/run-suite tests/support/run-script \
  tests/support/runner.sh tests/support/library-leaks.supp

TESTS += tests/support/test_runners.py
EXTRA_PROGRAMS += tests/support/sample-suite
tests_support_sample_suite_SOURCES = tests/support/sample_suite.c
check_DATA = tests/support/sample-suite
CLEANFILES += tests/support/sample-suite

# Scripts and data are shipped whether or not a folder lists them.
EXTRA_DIST += $(wildcard $(srcdir)/tests/*/*.py $(srcdir)/tests/*/*/*.py) $(LONG_TESTS)

check-long:
	OCTAFLOW_LONG=1 $(MAKE) $(AM_MAKEFLAGS) check TESTS='$(LONG_TESTS) $(LONG_SUITES)' \
	  TEST_SUITE_LOG=test-suite-long.log
check-units:
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS='$(check_PROGRAMS)'
.PHONY: check-long check-units
CLEANFILES += test-suite-long.log $(foreach suffix,.log .trs,$(LONG_TESTS:.py=$(suffix)))

if !HAVE_CHECK
tests/support/suite.$(OBJEXT):
	@echo 'The tests need the Check library. Install it and run configure again.' >&2; exit 1
endif

include tests/base/Makefile.inc
include tests/case/Makefile.inc
include tests/formats/Makefile.inc
include tests/geometry/Makefile.inc
include tests/forest/Makefile.inc
include tests/fem/Makefile.inc
include tests/linear/Makefile.inc
include tests/flow/Makefile.inc
include tests/checkpoint/Makefile.inc
include tests/output/Makefile.inc
include tests/insitu/Makefile.inc
include tests/simulation/Makefile.inc
include tests/verify/Makefile.inc
include tests/jobs/Makefile.inc
include tests/cli/Makefile.inc
include tests/validation/Makefile.inc
include tests/bench/Makefile.inc
include tests/package/Makefile.inc
include tests/fuzz/Makefile.inc
