liboctaflow_a_SOURCES += \
  src/fem/assembly.c src/fem/assembly.h \
  src/fem/batch.c src/fem/batch.h \
  src/fem/box_kernels.c \
  src/fem/cell.c src/fem/cell.h \
  src/fem/curved_kernels.c \
  src/fem/geometry.c src/fem/geometry.h \
  src/fem/halo.c src/fem/halo.h \
  src/fem/kernels.h \
  src/fem/lanes.h \
  src/fem/level.c src/fem/level.h \
  src/fem/level_transfer.c src/fem/level_transfer.h \
  src/fem/line_operators.h \
  src/fem/migration.c src/fem/migration.h \
  src/fem/parts.c src/fem/parts.h \
  src/fem/prism.c src/fem/prism.h src/fem/prism_kernels.c \
  src/fem/space.c src/fem/space.h \
  src/fem/stencil.c src/fem/stencil.h \
  src/fem/surface.c src/fem/surface.h src/fem/surface_access.c \
  src/fem/survey.c \
  src/fem/sweep.c src/fem/sweep.h
