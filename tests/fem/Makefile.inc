libtestsupport_a_SOURCES += tests/support/meshes.c tests/support/meshes.h

check_PROGRAMS += tests/fem/operators.check tests/fem/levels.check
tests_fem_operators_check_SOURCES = \
  tests/fem/test_operators.c tests/fem/reference.c tests/fem/reference.h
tests_fem_levels_check_SOURCES = tests/fem/test_levels.c

check_PROGRAMS += tests/fem/migration.check
tests_fem_migration_check_SOURCES = tests/fem/test_migration.c

check_PROGRAMS += tests/fem/locate.check
tests_fem_locate_check_SOURCES = tests/fem/test_locate.c
