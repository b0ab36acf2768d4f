#include "base/nearest_name.h"
#include "base/text_file.h"
#include "support/suite.h"

#define BYTES(text) text, sizeof(text) - 1

static const struct {
  const char *bytes;
  size_t size;
  const char *text;
} encodings[] = {
    {BYTES(""), ""},
    {BYTES("a\tb\n"), "a\tb\n"},
    {BYTES("a\r\nb\rc\n\r\n"), "a\nb\nc\n\n"},
    {BYTES("a\n\x1a"), "a\n"},
    {BYTES("\xef\xbb\xbfx\xc3\xa9"), "x\u00e9"},
    {BYTES("x\xe9 \x80 \xc3\xa9 \xc3"), "x\u00e9 \u20ac \u00e9 \u00c3"},
    {BYTES("\xc0\xaf\xed\xa0\xa1"), "\u00c0\u00af\u00ed\u00a0\u00a1"},
    {BYTES("\xff\xfex\0\xe9\0\r\0\n\0"), "x\u00e9\n"},
    {BYTES("\xfe\xff\0x\x20\xac\xd8\x3c\xdf\x0a"), "x\u20ac\U0001f30a"},
    {BYTES("x\0y\0"), "xy"},
    {BYTES("\0x\0y"), "xy"},
    {BYTES("\xff\xfe\x3c\xd8x\0y"), "\ufffdx\ufffd"},
    {BYTES("\xff\xfe\0\0x\0\0\0\x0a\xf3\x01\0"), "x\U0001f30a"},
    {BYTES("\0\0\xfe\xff\0\0\0x"), "x"},
    {BYTES("PK\3\4\0\0"), NULL},
};

START_TEST(decodes_to_utf8) {
  char *text;
  size_t size = encodings[_i].size;
  ck_ok(PetscMalloc1(size + 1, &text));
  memcpy(text, encodings[_i].bytes, size + 1);
  if (encodings[_i].text) {
    ck_ok(text_file_decode("a", &text, &size));
    ck_assert_str_eq(text, encodings[_i].text);
    ck_assert_uint_eq(size, strlen(text));
  } else
    ck_assert_int_eq(text_file_decode("a", &text, &size), ERROR_INPUT);
  ck_ok(PetscFree(text));
}
END_TEST

START_TEST(names_a_file_that_cannot_be_read) {
  const char *paths[] = {"/no/such", "/", "/dev/zero"};
  const char *messages[] = {"/no/such: cannot open: No such file or directory",
                            "/: cannot read: Is a directory",
                            "/dev/zero: the file is larger than the limit of 2 MiB"};
  for (int i = 0; i < 3; i++) {
    char *text;
    size_t size;
    ck_assert_int_eq(text_file_read(paths[i], 2 << 20, &text, &size), ERROR_INPUT);
    ck_assert_str_eq(error_message(), messages[i]);
    ck_assert_ptr_null(text);
  }
}
END_TEST

START_TEST(suggests_only_near_names) {
  const char *names[] = {"inlet", "outlet", "xmin", "xmax", "cylinder", "7"};
  const char *pairs[][2] = {{"Inlet", "inlet"}, {"inlte", "inlet"},  {"outlett", "outlet"},
                            {"x_max", "xmax"},  {"cyl", "cylinder"}, {"wall", NULL},
                            {"8", NULL},        {"", NULL}};
  for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
    ck_assert_pstr_eq(nearest_name(pairs[i][0], 6, names), pairs[i][1]);
  char list[24];
  join_names(2, names, sizeof list, list);
  ck_assert_str_eq(list, "inlet, outlet");
  join_names(6, names, sizeof list, list);
  ck_assert_str_eq(list, "inlet, outlet, ...");
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, decodes_to_utf8, 0, sizeof encodings / sizeof *encodings);
  tcase_add_test(tests, names_a_file_that_cannot_be_read);
  tcase_add_test(tests, suggests_only_near_names);
}
