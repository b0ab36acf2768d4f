liboctaflow_a_SOURCES += \
  src/io/case_changes.c src/io/case_changes.h \
  src/io/checkpoint.h \
  src/io/checkpoint_folder.c src/io/checkpoint_folder.h \
  src/io/checkpoint_read.c \
  src/io/checkpoint_write.c \
  src/io/folder_lock.c src/io/folder_lock.h \
  src/io/hdf_reader.c src/io/hdf_reader.h \
  src/io/hdf_writer.c src/io/hdf_writer.h \
  src/io/lines.c src/io/lines.h \
  src/io/monitors.c src/io/monitors.h \
  src/io/names.c src/io/names.h \
  src/io/result_files.c src/io/result_files.h \
  src/io/results.c src/io/results.h \
  src/io/sampler.c src/io/sampler.h \
  src/io/schedule.c src/io/schedule.h \
  src/io/seal.c src/io/seal.h \
  src/io/series.c src/io/series.h \
  src/io/snapshot.c src/io/snapshot.h \
  src/io/summary.c src/io/summary.h \
  src/io/table.c src/io/table.h \
  src/io/triggers.c src/io/triggers.h \
  src/io/trilinear.c src/io/trilinear.h \
  src/io/vtkhdf.c src/io/vtkhdf.h \
  src/io/vtu.c src/io/vtu.h
