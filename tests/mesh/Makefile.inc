libtestsupport_a_SOURCES += tests/support/mapped_grid.c tests/support/mapped_grid.h
MESH_CHECKS = tests/mesh/mesh_checks.c tests/mesh/mesh_checks.h

check_PROGRAMS += tests/mesh/coarse_mesh.check tests/mesh/shapes.check
tests_mesh_coarse_mesh_check_SOURCES = tests/mesh/test_coarse_mesh.c $(MESH_CHECKS)
tests_mesh_shapes_check_SOURCES = tests/mesh/test_shapes.c $(MESH_CHECKS)

check_PROGRAMS += tests/mesh/gmsh.check tests/mesh/abaqus.check
tests_mesh_gmsh_check_SOURCES = tests/mesh/test_gmsh.c $(MESH_CHECKS)
tests_mesh_abaqus_check_SOURCES = tests/mesh/test_abaqus.c $(MESH_CHECKS)

TESTS += tests/mesh/test_mesh_command.py tests/mesh/test_curved_flows.py \
  tests/mesh/test_outflow.py tests/mesh/test_tutorial.py
