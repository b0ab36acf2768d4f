octaflow_SOURCES += \
  src/cli/main.c src/cli/commands.h \
  src/cli/options.c src/cli/options.h \
  src/cli/parallel.c src/cli/parallel.h \
  src/cli/processor.c src/cli/version.c
