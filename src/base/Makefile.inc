liboctaflow_a_SOURCES += \
  src/base/error.c src/base/error.h \
  src/base/file.c src/base/file.h \
  src/base/gathering.c src/base/gathering.h \
  src/base/hdf_reader.c src/base/hdf_reader.h \
  src/base/hdf_writer.c src/base/hdf_writer.h \
  src/base/list.c src/base/list.h \
  src/base/log.c src/base/log.h \
  src/base/nearest_name.c src/base/nearest_name.h \
  src/base/points.h \
  src/base/ranks.h \
  src/base/reduction.c src/base/reduction.h \
  src/base/rotation.h \
  src/base/sets.h \
  src/base/shared_block.c src/base/shared_block.h \
  src/base/text_file.c src/base/text_file.h \
  src/base/timer.c src/base/timer.h \
  src/base/vector3.h
