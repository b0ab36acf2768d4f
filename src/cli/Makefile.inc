octaflow_SOURCES += src/cli/main.c
