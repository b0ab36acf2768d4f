check_PROGRAMS += tests/forest/numbering.check
tests_forest_numbering_check_SOURCES = tests/forest/test_numbering.c
