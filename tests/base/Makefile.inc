check_PROGRAMS += tests/base/file.check
tests_base_file_check_SOURCES = tests/base/test_file.c
check_PROGRAMS += tests/base/text.check
tests_base_text_check_SOURCES = tests/base/test_text.c
check_PROGRAMS += tests/base/gathering.check
tests_base_gathering_check_SOURCES = tests/base/test_gathering.c
