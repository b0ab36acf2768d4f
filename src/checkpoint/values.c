#include "checkpoint/values.h"

#include "base/hdf_reader.h"
#include "case/words.h"

typedef char Word[FLOW_WORD_SIZE];

static const Share ONE_ROW = {0, 1, 1};

static hid_t create_word_type(void) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, sizeof(Word));
  return type;
}

static void write_words(HdfWriter *file, const char *name, int count, const char *words) {
  const hid_t type = create_word_type();
  hdf_write_whole(file, name, type, count, 0, words);
  H5Tclose(type);
}

static PetscErrorCode read_words(hid_t file, const char *name, int count, char *words) {
  const hid_t type = create_word_type();
  const PetscErrorCode code = hdf_read(file, name, type, (Share){0, count, count}, 0, words);
  H5Tclose(type);
  for (int i = 0; i < count; i++)
    words[(i + 1) * sizeof(Word) - 1] = '\0';
  return code;
}

static int count_columns(const List *table) {
  return (int)(table->item_size / sizeof(double));
}

static PetscErrorCode read_table(hid_t file, const char *name, List *table) {
  int64_t rows;
  PetscCall(hdf_count_rows(file, name, count_columns(table), &rows));
  list_resize(table, (size_t)rows);
  return hdf_read(file, name, H5T_NATIVE_DOUBLE, (Share){0, rows, rows}, count_columns(table),
                  table->items);
}

void values_write_state(HdfWriter *file, const FlowState *state) {
  for (int i = 0; i < state->value_count; i++) {
    const FlowStateValue *value = &state->values[i];
    const Path name = path_format("values/%s", value->name);
    switch (value->type) {
    case STATE_REAL:
      hdf_write_whole(file, name.text, H5T_NATIVE_DOUBLE, 1, 0, value->real);
      break;
    case STATE_COUNT:
      hdf_write_whole(file, name.text, H5T_NATIVE_INT64, 1, 0, value->count);
      break;
    case STATE_FLAG:
      hdf_write_whole(file, name.text, H5T_NATIVE_UINT8, 1, 0, &(uint8_t){*value->flag});
      break;
    case STATE_WORD:
      write_words(file, name.text, 1, value->word);
      break;
    case STATE_TABLE:
      hdf_write_whole(file, name.text, H5T_NATIVE_DOUBLE, (int64_t)value->table->count,
                      count_columns(value->table), value->table->items);
      break;
    }
  }
}

PetscErrorCode values_read_state(hid_t file, const FlowState *state) {
  for (int i = 0; i < state->value_count; i++) {
    const FlowStateValue *value = &state->values[i];
    const Path name = path_format("values/%s", value->name);
    if (value->is_optional && !hdf_has(file, name.text))
      continue;
    uint8_t flag = 0;
    switch (value->type) {
    case STATE_REAL:
      PetscCall(hdf_read(file, name.text, H5T_NATIVE_DOUBLE, ONE_ROW, 0, value->real));
      break;
    case STATE_COUNT:
      PetscCall(hdf_read(file, name.text, H5T_NATIVE_INT64, ONE_ROW, 0, value->count));
      break;
    case STATE_FLAG:
      PetscCall(hdf_read(file, name.text, H5T_NATIVE_UINT8, ONE_ROW, 0, &flag));
      *value->flag = flag != 0;
      break;
    case STATE_WORD:
      PetscCall(read_words(file, name.text, 1, value->word));
      break;
    case STATE_TABLE:
      PetscCall(read_table(file, name.text, value->table));
      break;
    }
  }
  return 0;
}

PetscErrorCode values_write_snapshot_formats(HdfWriter *file, const SeriesList *list) {
  Word *words;
  PetscCall(PetscCalloc1(list->count, &words));
  for (int i = 0; i < list->count; i++)
    snprintf(words[i], sizeof(Word), "%s", CASE_FORMAT_WORDS[list->formats[i]]);
  write_words(file, "snapshots/formats", list->count, (const char *)words);
  return PetscFree(words);
}

static PetscErrorCode find_format(const char *word, int32_t *format) {
  for (*format = 0; CASE_FORMAT_WORDS[*format]; ++*format)
    if (strcmp(CASE_FORMAT_WORDS[*format], word) == 0)
      return 0;
  return error_raise(ERROR_INPUT, "its dataset snapshots/formats names an unknown format");
}

PetscErrorCode values_read_snapshot_formats(hid_t file, SeriesList *list) {
  Word *words;
  PetscCall(PetscCalloc1(list->count, &words));
  PetscErrorCode code = read_words(file, "snapshots/formats", list->count, (char *)words);
  for (int i = 0; i < list->count && !code; i++)
    code = find_format(words[i], &list->formats[i]);
  PetscCall(PetscFree(words));
  return code;
}
