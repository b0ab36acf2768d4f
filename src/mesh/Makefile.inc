liboctaflow_a_SOURCES += \
  src/mesh/abaqus.c src/mesh/abaqus.h \
  src/mesh/abaqus_assemble.c \
  src/mesh/abaqus_elements.c \
  src/mesh/abaqus_lines.c src/mesh/abaqus_lines.h \
  src/mesh/abaqus_model.h \
  src/mesh/abaqus_sets.c \
  src/mesh/abaqus_spelling.c src/mesh/abaqus_spelling.h \
  src/mesh/boundaries.c src/mesh/boundaries.h \
  src/mesh/box.c src/mesh/box.h \
  src/mesh/coarse_mesh.c src/mesh/coarse_mesh.h \
  src/mesh/connectivity.c src/mesh/connectivity.h \
  src/mesh/contact.c src/mesh/contact.h \
  src/mesh/cube.c src/mesh/cube.h \
  src/mesh/extrude.c src/mesh/extrude.h \
  src/mesh/faces.c src/mesh/faces.h \
  src/mesh/from_cells.c \
  src/mesh/geometry.c src/mesh/geometry.h \
  src/mesh/gmsh.c src/mesh/gmsh.h \
  src/mesh/gmsh_elements.c \
  src/mesh/gmsh_entities.c \
  src/mesh/gmsh_periodic.c \
  src/mesh/gmsh_reader.h \
  src/mesh/gmsh_scanner.c src/mesh/gmsh_scanner.h \
  src/mesh/hex_mesh.c src/mesh/hex_mesh.h \
  src/mesh/measure.c src/mesh/measure.h \
  src/mesh/mesh_file.c src/mesh/mesh_file.h \
  src/mesh/number_map.c src/mesh/number_map.h \
  src/mesh/orient.c src/mesh/orient.h \
  src/mesh/p4est_setup.c src/mesh/p4est_setup.h \
  src/mesh/pieces.c src/mesh/pieces.h \
  src/mesh/points.h \
  src/mesh/reading.c src/mesh/reading.h \
  src/mesh/shapes.c src/mesh/shapes.h \
  src/mesh/surface.c src/mesh/surface.h \
  src/mesh/tree_order.c src/mesh/tree_order.h \
  src/mesh/tree_search.c src/mesh/tree_search.h

liboctaflow_a_SOURCES += \
  src/mesh/forest.c src/mesh/forest.h src/mesh/forest_p4est.h \
  src/mesh/forest_adapt.c \
  src/mesh/forest_create.c \
  src/mesh/forest_nodes.c src/mesh/forest_nodes.h
