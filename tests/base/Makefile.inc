check_PROGRAMS += tests/base/text.check
tests_base_text_check_SOURCES = tests/base/test_text.c
