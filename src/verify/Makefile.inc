liboctaflow_a_SOURCES += \
  src/verify/paper_tables.c src/verify/paper_tables.h
