/* Format 1 has every value as a double in numbers/, and choices as their places in the lists below.
 */
#include "checkpoint/format_1.h"

#include "base/file.h"
#include "base/hdf_reader.h"

static const char *const SCHEMES[] = {"explicit-star", "imex", "explicit", "implicit"};
static const char *const CONVECTIONS[] = {"skew", "divergence", "quadrature"};
static const OutputFormat SNAPSHOT_FORMATS[] = {FORMAT_VTU, FORMAT_VTKHDF};

static PetscErrorCode read_number(hid_t file, const char *name, double *number) {
  return hdf_read(file, path_format("numbers/%s", name).text, H5T_NATIVE_DOUBLE, (Share){0, 1, 1},
                  0, number);
}

/* Negative for what is no count, which the flow then refuses. */
static int64_t count_of(double number) {
  return number >= 0 && number <= 0x1p53 ? (int64_t)number : -1;
}

static void copy_word(const char *const *words, int count, int64_t place, char *word) {
  snprintf(word, FLOW_WORD_SIZE, "%s", place >= 0 && place < count ? words[place] : "unknown");
}

/* `code` is 100 (1 + scheme) + 10 order + convection. */
static PetscErrorCode read_value(hid_t file, int64_t code, const FlowStateValue *value) {
  double number = 0;
  if (strcmp(value->name, "scheme") == 0) {
    copy_word(SCHEMES, sizeof SCHEMES / sizeof *SCHEMES, code / 100 - 1, value->word);
  } else if (strcmp(value->name, "order") == 0) {
    *value->count = code / 10 % 10;
  } else if (strcmp(value->name, "convection") == 0) {
    copy_word(CONVECTIONS, sizeof CONVECTIONS / sizeof *CONVECTIONS, code % 10, value->word);
  } else {
    PetscCall(read_number(file, value->name, &number));
    if (value->type == STATE_REAL)
      *value->real = number;
    else if (value->type == STATE_COUNT)
      *value->count = count_of(number);
    else if (value->type == STATE_FLAG)
      *value->flag = number != 0;
  }
  return 0;
}

PetscErrorCode format_1_read_state(hid_t file, const FlowState *state) {
  double code = 0;
  PetscCall(read_number(file, "scheme", &code));
  for (int i = 0; i < state->value_count; i++)
    if (!state->values[i].is_optional)
      PetscCall(read_value(file, count_of(code), &state->values[i]));
  return 0;
}

PetscErrorCode format_1_read_snapshot_formats(hid_t file, SeriesList *list) {
  const Share rows = {0, list->count, list->count};
  PetscCall(hdf_read(file, "snapshots/formats", H5T_NATIVE_INT32, rows, 0, list->formats));
  for (int i = 0; i < list->count; i++) {
    if ((uint32_t)list->formats[i] >= sizeof SNAPSHOT_FORMATS / sizeof *SNAPSHOT_FORMATS)
      return error_raise(ERROR_INPUT, "its dataset snapshots/formats names an unknown format");
    list->formats[i] = SNAPSHOT_FORMATS[list->formats[i]];
  }
  return 0;
}
