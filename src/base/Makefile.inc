liboctaflow_a_SOURCES += \
  src/base/error.c src/base/error.h \
  src/base/log.c src/base/log.h \
  src/base/timer.c src/base/timer.h \
  src/base/vector3.h
