liboctaflow_a_SOURCES += src/output/heartbeat.c src/output/heartbeat.h
SOLVER_SOURCES += \
  src/output/folder_lock.c src/output/folder_lock.h \
  src/output/names.c src/output/names.h \
  src/output/result_files.c src/output/result_files.h \
  src/output/results.c src/output/results.h \
  src/output/summary.c src/output/summary.h \
  src/output/trial.c src/output/trial.h \
  src/output/fields/series.c src/output/fields/series.h \
  src/output/fields/snapshot.c src/output/fields/snapshot.h \
  src/output/fields/surface_snapshot.c src/output/fields/surface_snapshot.h \
  src/output/fields/surfaces.c src/output/fields/surfaces.h \
  src/output/fields/vtkhdf.c src/output/fields/vtkhdf.h \
  src/output/fields/vtu.c src/output/fields/vtu.h \
  src/output/monitors/lines.c src/output/monitors/lines.h \
  src/output/monitors/monitors.c src/output/monitors/monitors.h \
  src/output/monitors/profile_file.c src/output/monitors/profile_file.h \
  src/output/monitors/sampler.c src/output/monitors/sampler.h \
  src/output/monitors/table.c src/output/monitors/table.h
