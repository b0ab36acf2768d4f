liboctaflow_a_SOURCES += \
  src/verify/comparison.c src/verify/comparison.h \
  src/verify/paper.c src/verify/paper.h \
  src/verify/paper_tables.c src/verify/paper_tables.h
