libtestsupport_a_SOURCES += tests/support/mapped_grid.c tests/support/mapped_grid.h \
  tests/support/mesh_checks.c tests/support/mesh_checks.h

check_PROGRAMS += tests/geometry/coarse_mesh.check tests/geometry/shapes.check
tests_geometry_coarse_mesh_check_SOURCES = tests/geometry/test_coarse_mesh.c
tests_geometry_shapes_check_SOURCES = tests/geometry/test_shapes.c
LONG_TESTS += tests/geometry/test_tutorial.py
check_PROGRAMS += tests/geometry/grading.check
tests_geometry_grading_check_SOURCES = tests/geometry/test_grading.c
TESTS += tests/geometry/test_merged_boxes.py
check_PROGRAMS += tests/geometry/split.check
LONG_SUITES += tests/geometry/split.check
tests_geometry_split_check_SOURCES = tests/geometry/test_split.c
