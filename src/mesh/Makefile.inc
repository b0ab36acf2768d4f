liboctaflow_a_SOURCES += \
  src/mesh/boundaries.c src/mesh/boundaries.h \
  src/mesh/box.c src/mesh/box.h \
  src/mesh/coarse_mesh.c src/mesh/coarse_mesh.h \
  src/mesh/connectivity.c src/mesh/connectivity.h \
  src/mesh/contact.c src/mesh/contact.h \
  src/mesh/extrude.c src/mesh/extrude.h \
  src/mesh/faces.c src/mesh/faces.h \
  src/mesh/from_cells.c \
  src/mesh/geometry.c src/mesh/geometry.h \
  src/mesh/hex_mesh.c src/mesh/hex_mesh.h \
  src/mesh/measure.c src/mesh/measure.h \
  src/mesh/orient.c src/mesh/orient.h \
  src/mesh/p4est_setup.c src/mesh/p4est_setup.h \
  src/mesh/points.h \
  src/mesh/shapes.c src/mesh/shapes.h \
  src/mesh/surface.c src/mesh/surface.h \
  src/mesh/tree_order.c src/mesh/tree_order.h \
  src/mesh/tree_search.c src/mesh/tree_search.h
