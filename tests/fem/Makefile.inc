libtestsupport_a_SOURCES += tests/support/meshes.c tests/support/meshes.h \
  tests/support/grid_spaces.c tests/support/grid_spaces.h

check_PROGRAMS += tests/fem/operators.check tests/fem/levels.check
tests_fem_operators_check_SOURCES = \
  tests/fem/test_operators.c tests/fem/reference.c tests/fem/reference.h
tests_fem_levels_check_SOURCES = tests/fem/test_levels.c

check_PROGRAMS += tests/fem/migration.check
tests_fem_migration_check_SOURCES = tests/fem/test_migration.c

check_PROGRAMS += tests/fem/locate.check
tests_fem_locate_check_SOURCES = tests/fem/test_locate.c

check_PROGRAMS += tests/fem/spectral/kernels.check tests/fem/spectral/identities.check
tests_fem_spectral_kernels_check_SOURCES = tests/fem/spectral/test_kernels.c \
  tests/fem/spectral/textbook.c tests/fem/spectral/textbook_forms.c tests/fem/spectral/textbook.h
tests_fem_spectral_identities_check_SOURCES = tests/fem/spectral/test_identities.c
LONG_SUITES += tests/fem/spectral/kernels.check tests/fem/spectral/identities.check

check_PROGRAMS += tests/fem/eddy.check
tests_fem_eddy_check_SOURCES = tests/fem/test_eddy.c

check_PROGRAMS += tests/fem/graded.check
tests_fem_graded_check_SOURCES = tests/fem/test_graded.c
LONG_SUITES += tests/fem/operators.check
LONG_SUITES += tests/fem/eddy.check
