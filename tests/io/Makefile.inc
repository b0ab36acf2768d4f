check_PROGRAMS += tests/io/rules.check tests/io/files.check
tests_io_rules_check_SOURCES = tests/io/test_rules.c
tests_io_files_check_SOURCES = tests/io/test_files.c
