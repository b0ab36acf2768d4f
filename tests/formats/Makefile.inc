check_PROGRAMS += tests/formats/gmsh.check tests/formats/abaqus.check
tests_formats_gmsh_check_SOURCES = tests/formats/test_gmsh.c
tests_formats_abaqus_check_SOURCES = tests/formats/test_abaqus.c
TESTS += tests/formats/test_mesh_command.py
TESTS += tests/formats/test_any_mesh.py
LONG_TESTS += tests/formats/test_any_mesh.py
TESTS += tests/formats/test_stl.py
LONG_TESTS += tests/formats/test_stl.py
