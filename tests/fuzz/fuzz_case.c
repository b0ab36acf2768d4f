/* Any bytes are a case or get a message, and a case's own text reads back unchanged. A first line
 * that starts with "#=" is also applied as an override. */
#include "base/text_file.h"
#include "case/case.h"
#include "case/case_file.h"
#include "fuzz_require.h"

static void check_case(const Case *settings) {
  double value;
  for (int i = 0; i < 3; i++)
    if (!expression_evaluate(settings->initial.velocity[i], 1, 1, (Vector3[]){{1, 2, 3}}, &value))
      require(isfinite(value), "a value that is not finite was let through");
  Case *again;
  require(case_parse(settings->text, "/other/case.yaml", 0, NULL, &again) == 0, settings->text);
  require(strcmp(settings->text, again->text) == 0, settings->text);
  case_destroy(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *text;
  require(PetscCalloc1(size + 1, &text) == 0, "no memory");
  memcpy(text, data, size);
  if (text_file_decode("a.yaml", &text, &size) == 0) {
    require(text_is_utf8(text) && strlen(text) == size, "the decoded text is broken");
    char *override =
        strncmp(text, "#=", 2) == 0 ? strndup(text + 2, strcspn(text + 2, "\n")) : NULL;
    Case *settings;
    const PetscErrorCode code =
        case_parse(text, "/cases/a.yaml", override != NULL, (const char *[]){override}, &settings);
    if (code)
      require(code == ERROR_INPUT &&
                  (strstr(error_message(), "/cases/a.yaml:") || strstr(error_message(), "--set")),
              "the message names no place");
    else
      check_case(settings);
    case_destroy(&settings);
    free(override);
  }
  require(PetscFree(text) == 0, "could not free");
  return 0;
}
