SOLVER_SOURCES += \
  src/checkpoint/body_prints.c src/checkpoint/body_prints.h \
  src/checkpoint/case_changes.c src/checkpoint/case_changes.h \
  src/checkpoint/checkpoint.h \
  src/checkpoint/checkpoint_folder.c src/checkpoint/checkpoint_folder.h \
  src/checkpoint/checkpoint_read.c \
  src/checkpoint/checkpoint_write.c \
  src/checkpoint/format_1.c src/checkpoint/format_1.h \
  src/checkpoint/seal.c src/checkpoint/seal.h \
  src/checkpoint/series_list.c src/checkpoint/series_list.h \
  src/checkpoint/values.c src/checkpoint/values.h
