#include "output/names.h"
#include "support/suite.h"

START_TEST(file_names_stay_in_their_folder_and_apart) {
  ck_assert_str_eq(name_for_file("wake x=2.5").text, "wake x=2.5");
  ck_assert_str_eq(name_for_file("Düse").text, "Düse");
  ck_assert_str_eq(name_for_file("../a\\b\n").text, "%2E.%2Fa%5Cb%0A");
  ck_assert_str_eq(name_for_file("-rf%2F").text, "%2Drf%252F");
  char first[301] = {0}, second[301] = {0};
  memset(first, '?', 300);
  memset(second, '?', 299);
  ck_assert_uint_lt(strlen(name_for_file(first).text), 200);
  ck_assert_str_ne(name_for_file(first).text, name_for_file(second).text);
}
END_TEST

START_TEST(columns_stay_text) {
  char header[100] = "";
  FILE *stream = fmemopen(header, sizeof header, "w");
  name_print_column(stream, "u", "=1+1");
  name_print_column(stream, "u", "a,\"b\"");
  name_print_column(stream, "u", "c;=2\n\xe9");
  fclose(stream);
  ck_assert_str_eq(header, ",u_=1+1,\"u_a,\"\"b\"\"\",u_c%3B=2%0Aé");
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, file_names_stay_in_their_folder_and_apart);
  tcase_add_test(tests, columns_stay_text);
}
