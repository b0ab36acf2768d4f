# Each folder lists its own files in a Makefile.inc, by adding to these variables.
bin_PROGRAMS = octaflow
noinst_LIBRARIES = liboctaflow.a
liboctaflow_a_SOURCES =
octaflow_SOURCES =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
EXTRA_DIST =
CLEANFILES =
ARFLAGS = cr
LONG_TESTS =

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src -I$(srcdir)/tests $(DEPENDENCY_CFLAGS)
AM_CFLAGS = -std=c11 -Wall -Wextra -ffp-contract=fast -fno-math-errno -fopenmp-simd $(SIMD_CFLAGS)
octaflow_LDADD = liboctaflow.a $(DEPENDENCY_LIBS)

include src/base/Makefile.inc
include src/case/Makefile.inc
include src/mesh/Makefile.inc
include src/fem/Makefile.inc
include src/linear/Makefile.inc
include src/flow/Makefile.inc
include src/io/Makefile.inc
include src/insitu/Makefile.inc
include src/cli/Makefile.inc
include tests/Makefile.inc
