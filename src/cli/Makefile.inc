octaflow_SOURCES += \
  src/cli/main.c src/cli/heap.c src/cli/heap.h src/cli/commands.h \
  src/cli/mesh.c \
  src/cli/new.c src/cli/shipped.c src/cli/shipped.h \
  src/cli/options.c src/cli/options.h \
  src/cli/parallel.c src/cli/parallel.h \
  src/cli/processor.c src/cli/version.c
AM_CPPFLAGS += -DOCTAFLOW_DATA_DIRECTORY='"$(pkgdatadir)"' \
  -DOCTAFLOW_SOURCE_DIRECTORY='"$(abs_srcdir)"' -DOCTAFLOW_BUILD_DIRECTORY='"$(abs_builddir)"'
octaflow_SOURCES += \
  src/cli/capacity.c src/cli/capacity.h \
  src/cli/check.c \
  src/cli/memory_limits.c src/cli/memory_limits.h \
  src/cli/problem.c src/cli/problem.h \
  src/cli/progress.c src/cli/progress.h \
  src/cli/quantities.c src/cli/quantities.h \
  src/cli/report.c src/cli/report.h \
  src/cli/run.c
dist_bin_SCRIPTS = src/cli/octaflow-plot
octaflow_SOURCES += src/cli/verify.c src/cli/paper_tables.c src/cli/paper_tables.h
