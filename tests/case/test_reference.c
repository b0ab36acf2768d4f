/* doc/case-file.md and the parser must know the same keys. */
#include "base/text_file.h"
#include "case/case.h"
#include "case/case_file.h"
#include "case/document/keys.h"
#include "support/suite.h"

static char *read_reference(void) {
  char path[PATH_MAX], *text;
  size_t size;
  ck_assert_msg(getenv("OCTAFLOW_SOURCE"), "OCTAFLOW_SOURCE is not set");
  snprintf(path, sizeof path, "%s/doc/case-file.md", getenv("OCTAFLOW_SOURCE"));
  ck_ok(text_file_read(path, INT_MAX, &text, &size));
  return text;
}

/* A section has no row of its own. */
static bool is_section(const char *key) {
  const size_t length = strlen(key);
  for (const char *const *other = case_keys; *other; other++)
    if (strncmp(*other, key, length) == 0 && ((*other)[length] == '.' || (*other)[length] == '['))
      return true;
  return false;
}

static void replace(const char *text, const char *old, const char *new, char result[128]) {
  const char *found = strstr(text, old);
  snprintf(result, 128, "%.*s%s%s", (int)(found ? found - text : (long)strlen(text)), text,
           found ? new : "", found ? found + strlen(old) : "");
}

/* Takes the next row of a table of keys, in the notation of case_keys. */
static bool next_documented_key(const char **text, bool *in_table, char key[128]) {
  while ((*text = strchr(*text, '\n'))) {
    const char *line = ++*text;
    *in_table = strncmp(line, "| key |", strlen("| key |")) == 0 || (*in_table && line[0] == '|');
    char written[128];
    if (*in_table && sscanf(line, "| `%127[^`]", written) == 1) {
      replace(written, strstr(written, "AXIS") ? "AXIS" : "NAME", "*", key);
      replace(memcpy(written, key, sizeof written), "NAME", "*", key);
      return true;
    }
  }
  return false;
}

START_TEST(each_key_has_one_row_and_each_row_a_key) {
  char *reference = read_reference(), row[128];
  int rows[256] = {0};
  bool in_table = false;
  for (const char *text = reference; next_documented_key(&text, &in_table, row);) {
    int i = 0;
    while (case_keys[i] && strcmp(case_keys[i], row) != 0)
      i++;
    ck_assert_msg(case_keys[i], "the parser does not know %s", row);
    rows[i]++;
  }
  for (int i = 0; case_keys[i]; i++)
    ck_assert_msg(rows[i] == !is_section(case_keys[i]), "the reference has %d rows for %s", rows[i],
                  case_keys[i]);
  ck_ok(PetscFree(reference));
}
END_TEST

/* No key takes a mapping like this one, so a key that lets it pass is never read. */
START_TEST(each_key_is_read) {
  for (const char *const *key = case_keys; *key; key++) {
    if (is_section(*key))
      continue;
    char named[128], path[128], override[256], place[256];
    replace(*key, "*", "a", path);
    replace(path, "*", "a", named);
    replace(named, "[]", "[0]", path);
    snprintf(override, sizeof override, "%s={no: such}", path);
    snprintf(place, sizeof place, "--set: %s: expected", path);
    Case *settings;
    ck_assert_int_eq(case_parse("", "a.yaml", 2,
                                (const char *[]){"scalars.a.diffusivity=0", override}, &settings),
                     ERROR_INPUT);
    ck_assert_msg(strstr(error_message(), place), "%s is not read:\n%s", *key, error_message());
  }
}
END_TEST

START_TEST(each_example_is_sound) {
  const char *required[] = {"mesh.box=null", "mesh.file=a.msh", "fluid.viscosity=1", "time.end=1"};
  char *reference = read_reference(), *start, *end = reference;
  int count = 0;
  for (; (start = strstr(end, "```yaml\n")); count++) {
    start += strlen("```yaml\n");
    end = strstr(start, "```");
    *end++ = '\0';
    Case *settings;
    ck_ok(case_parse(start, "example.yaml", count == 0 ? 0 : 4, required, &settings));
    case_destroy(&settings);
  }
  ck_assert_int_gt(count, 1);
  ck_ok(PetscFree(reference));
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, each_key_has_one_row_and_each_row_a_key);
  tcase_add_test(tests, each_key_is_read);
  tcase_add_test(tests, each_example_is_sound);
}
