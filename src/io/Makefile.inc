liboctaflow_a_SOURCES += \
  src/io/snapshot.c src/io/snapshot.h
