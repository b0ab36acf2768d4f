SOLVER_SOURCES += \
  src/forest/dimension.h \
  src/forest/forest.c src/forest/forest.h \
  src/forest/forest_adapt.c src/forest/forest_adapt.h \
  src/forest/forest_bodies.c src/forest/forest_bodies.h \
  src/forest/forest_create.c src/forest/forest_create.h \
  src/forest/forest_nodes.c src/forest/forest_nodes.h \
  src/forest/forest_p4est.c src/forest/forest_p4est.h \
  src/forest/forest_restore.c src/forest/forest_restore.h \
  src/forest/leaf.h \
  src/forest/p4est_names.h \
  src/forest/quadrant.h
liboctaflow_a_SOURCES += \
  src/forest/p4est_library.c src/forest/p4est_library.h
