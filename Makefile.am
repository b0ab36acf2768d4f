# Each folder lists its own files in a Makefile.inc, by adding to these variables.
bin_PROGRAMS = octaflow
noinst_LIBRARIES = liboctaflow.a
liboctaflow_a_SOURCES = $(SOLVER_SOURCES)
SOLVER_SOURCES =
octaflow_SOURCES =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
EXTRA_DIST =
CLEANFILES =
ARFLAGS = cr
LONG_TESTS =
LONG_SUITES =

# Every object depends on config.h, so that a new instruction set rebuilds them all.
AM_CPPFLAGS = -D_GNU_SOURCE -include config.h -I$(srcdir)/src -I$(srcdir)/tests \
  $(DEPENDENCY_CFLAGS) $(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 -Wall -Wextra -ffp-contract=fast -fno-math-errno -fopenmp-simd $(SIMD_CFLAGS) \
  $(CHECKING_CFLAGS)
octaflow_LDADD = $(libsolver2d_a_OBJECTS) liboctaflow.a $(DEPENDENCY_LIBS)
octaflow_DEPENDENCIES = $(libsolver2d_a_OBJECTS) liboctaflow.a

# SOLVER_SOURCES are compiled again for 2D, for the program alone. Each name that they define then
# ends in _2d, by a header of macros made from the 3D objects. It keeps its date while the names stay.
EXTRA_LIBRARIES = libsolver2d.a
libsolver2d_a_SOURCES = $(SOLVER_SOURCES)
CPPFLAGS_2D = $(AM_CPPFLAGS) -DDIM=2 -include names_2d.h
libsolver2d_a_CPPFLAGS = $(CPPFLAGS_2D)
$(libsolver2d_a_OBJECTS): names_2d.h
names_2d.h: $(patsubst %.c,%.$(OBJEXT),$(filter %.c,$(SOLVER_SOURCES)))
	@$(NM) -gP $^ >$@.list
	@sed -n 's/^\([A-Za-z][A-Za-z0-9_]*\) [BCDGRST] .*/#define \1 \1_2d/p' $@.list >$@.new
	@cmp -s $@.new $@ || cp $@.new $@
CLEANFILES += names_2d.h names_2d.h.list names_2d.h.new

include src/base/Makefile.inc
include src/case/Makefile.inc
include src/formats/Makefile.inc
include src/geometry/Makefile.inc
include src/forest/Makefile.inc
include src/fem/Makefile.inc
include src/linear/Makefile.inc
include src/flow/Makefile.inc
include src/checkpoint/Makefile.inc
include src/output/Makefile.inc
include src/insitu/Makefile.inc
include src/simulation/Makefile.inc
include src/verify/Makefile.inc
include src/cli/Makefile.inc
include tests/Makefile.inc

# Whatever these folders hold is shipped; `octaflow new` copies from the installed ones.
casesdir = $(pkgdatadir)/cases
catalystdir = $(casesdir)/catalyst
meshesdir = $(pkgdatadir)/meshes
jobsdir = $(pkgdatadir)/jobs
manualdir = $(docdir)/doc
imagesdir = $(manualdir)/images
completiondir = $(datadir)/bash-completion/completions
dist_cases_DATA = $(wildcard $(srcdir)/cases/*.yaml $(srcdir)/cases/*.py)
dist_catalyst_DATA = $(wildcard $(srcdir)/cases/catalyst/*.py)
dist_meshes_DATA = $(wildcard $(srcdir)/meshes/*)
dist_jobs_DATA = $(wildcard $(srcdir)/jobs/*)
dist_doc_DATA = AUTHORS $(wildcard $(srcdir)/*.md)
dist_manual_DATA = $(wildcard $(srcdir)/doc/*.md)
dist_images_DATA = $(wildcard $(srcdir)/doc/images/*.png $(srcdir)/doc/images/*.svg)
dist_man_MANS = doc/octaflow.1
dist_completion_DATA = src/cli/completion/octaflow

EXTRA_DIST += quickstart .ci/run .ci/lint .ci/layers .clang-format .clang-tidy .flake8

# FILES='a.c b.py' limits it to those.
lint: all
	$(srcdir)/.ci/lint $(FILES) -- $(CC) $(DEFS) -I. $(AM_CPPFLAGS) $(PARAVIEW_CPPFLAGS)
.PHONY: lint
