liboctaflow_a_SOURCES += \
  src/mesh/box.c src/mesh/box.h \
  src/mesh/coarse_mesh.c src/mesh/coarse_mesh.h \
  src/mesh/geometry.h \
  src/mesh/p4est_setup.c src/mesh/p4est_setup.h
