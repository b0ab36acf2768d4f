liboctaflow_a_SOURCES += \
  src/formats/cell_kind.c src/formats/cell_kind.h \
  src/formats/hex_mesh.c src/formats/hex_mesh.h \
  src/formats/mesh_file.c src/formats/mesh_file.h \
  src/formats/number_map.c src/formats/number_map.h \
  src/formats/parse_number.c src/formats/parse_number.h \
  src/formats/reading.c src/formats/reading.h \
  src/formats/stl/stl.c src/formats/stl/stl.h \
  src/formats/abaqus/abaqus.c src/formats/abaqus/abaqus.h \
  src/formats/abaqus/abaqus_assemble.c src/formats/abaqus/abaqus_assemble.h \
  src/formats/abaqus/abaqus_elements.c src/formats/abaqus/abaqus_elements.h \
  src/formats/abaqus/abaqus_frame.c src/formats/abaqus/abaqus_frame.h \
  src/formats/abaqus/abaqus_lines.c src/formats/abaqus/abaqus_lines.h \
  src/formats/abaqus/abaqus_model.h \
  src/formats/abaqus/abaqus_sets.c src/formats/abaqus/abaqus_sets.h \
  src/formats/abaqus/abaqus_spelling.c src/formats/abaqus/abaqus_spelling.h \
  src/formats/gmsh/gmsh.c src/formats/gmsh/gmsh.h \
  src/formats/gmsh/gmsh_elements.c src/formats/gmsh/gmsh_elements.h \
  src/formats/gmsh/gmsh_entities.c src/formats/gmsh/gmsh_entities.h \
  src/formats/gmsh/gmsh_periodic.c src/formats/gmsh/gmsh_periodic.h \
  src/formats/gmsh/gmsh_reader.h \
  src/formats/gmsh/gmsh_scanner.c src/formats/gmsh/gmsh_scanner.h \
  src/formats/gmsh/gmsh_types.c src/formats/gmsh/gmsh_types.h
