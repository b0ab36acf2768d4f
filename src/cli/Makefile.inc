octaflow_SOURCES += \
  src/cli/case_options.c src/cli/case_options.h \
  src/cli/check.c \
  src/cli/commands.h \
  src/cli/heap.c src/cli/heap.h \
  src/cli/main.c \
  src/cli/mesh.c \
  src/cli/mesh_surface.c src/cli/mesh_surface.h \
  src/cli/new.c \
  src/cli/options.c src/cli/options.h \
  src/cli/parallel.c src/cli/parallel.h \
  src/cli/processor.c \
  src/cli/run.c \
  src/cli/shipped.c src/cli/shipped.h \
  src/cli/shipped_copy.c src/cli/shipped_copy.h \
  src/cli/verify.c \
  src/cli/version.c
AM_CPPFLAGS += -DOCTAFLOW_DATA_DIRECTORY='"$(pkgdatadir)"' \
  -DOCTAFLOW_SOURCE_DIRECTORY='"$(abs_srcdir)"' -DOCTAFLOW_BUILD_DIRECTORY='"$(abs_builddir)"'
dist_bin_SCRIPTS = src/cli/octaflow-plot
