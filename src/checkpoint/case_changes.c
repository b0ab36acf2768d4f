#include "checkpoint/case_changes.h"

#include "base/file.h"
#include <stdlib.h>
#include <yaml.h>

enum { MAX_DEPTH = 16 };

typedef struct {
  char *key, *value;
} Setting;

typedef struct {
  yaml_parser_t parser;
  bool has_ended;
  int count, capacity;
  Setting *list;
} Settings;

/* Gives a scalar's text too. */
static yaml_event_type_t next_event(Settings *settings, Path *text) {
  yaml_event_t event;
  if (settings->has_ended || !yaml_parser_parse(&settings->parser, &event))
    return YAML_NO_EVENT;
  const yaml_event_type_t type = event.type;
  *text = path_format("%s", type == YAML_SCALAR_EVENT ? (char *)event.data.scalar.value : "");
  yaml_event_delete(&event);
  return type;
}

static PetscErrorCode add_setting(Settings *settings, const char *key, const char *value) {
  if (settings->count == settings->capacity) {
    settings->capacity = 2 * settings->capacity + 64;
    PetscCall(PetscRealloc(settings->capacity * sizeof(Setting), &settings->list));
  }
  Setting *setting = &settings->list[settings->count++];
  PetscCall(PetscStrallocpy(key, &setting->key));
  PetscCall(PetscStrallocpy(value, &setting->value));
  return 0;
}

/* Adds the scalars in the value whose first event has just been read. */
static PetscErrorCode flatten(Settings *settings, const char *key, yaml_event_type_t type,
                              const char *scalar, int depth) {
  if (type == YAML_SCALAR_EVENT)
    return add_setting(settings, key, scalar);
  const bool is_mapping = type == YAML_MAPPING_START_EVENT;
  settings->has_ended |= depth > MAX_DEPTH || (!is_mapping && type != YAML_SEQUENCE_START_EVENT);
  for (int index = 0; !settings->has_ended; index++) {
    Path text = {0};
    type = next_event(settings, &text);
    if (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT)
      break;
    const Path inner = is_mapping ? path_format("%s%s%s", key, *key ? "." : "", text.text)
                                  : path_format("%s[%d]", key, index);
    if (is_mapping)
      type = next_event(settings, &text);
    PetscCall(flatten(settings, inner.text, type, text.text, depth + 1));
  }
  return 0;
}

static int compare_keys(const void *a, const void *b) {
  return strcmp(((const Setting *)a)->key, ((const Setting *)b)->key);
}

static PetscErrorCode read_settings(const char *yaml, Settings *settings) {
  *settings = (Settings){0};
  PetscCheck(yaml_parser_initialize(&settings->parser), PETSC_COMM_SELF, PETSC_ERR_MEM,
             "libyaml cannot start");
  yaml_parser_set_input_string(&settings->parser, (const unsigned char *)yaml, strlen(yaml));
  Path text = {0};
  yaml_event_type_t type = YAML_STREAM_START_EVENT;
  while (type == YAML_STREAM_START_EVENT || type == YAML_DOCUMENT_START_EVENT)
    type = next_event(settings, &text);
  PetscCall(flatten(settings, "", type, text.text, 0));
  yaml_parser_delete(&settings->parser);
  if (settings->count > 0)
    qsort(settings->list, (size_t)settings->count, sizeof(Setting), compare_keys);
  return 0;
}

static void clear_settings(Settings *settings) {
  for (int index = 0; index < settings->count; index++) {
    (void)PetscFree(settings->list[index].key);
    (void)PetscFree(settings->list[index].value);
  }
  (void)PetscFree(settings->list);
}

/* A key that came after the checkpoint's release is no change, if it asks for what that did. */
static bool is_implied(const char *key, const char *value) {
  static const char *const IMPLIED[][2] = {{"mesh.degree", "1"}, {"time.damping", "auto"}};
  for (size_t i = 0; i < sizeof IMPLIED / sizeof *IMPLIED; i++)
    if (strcmp(key, IMPLIED[i][0]) == 0 && strcmp(value, IMPLIED[i][1]) == 0)
      return true;
  return false;
}

PetscErrorCode case_changes_find(const char *old_text, const char *new_text, CaseChanges *changes) {
  Settings before, after;
  PetscCall(read_settings(old_text, &before));
  PetscCall(read_settings(new_text, &after));
  *changes = (CaseChanges){0};
  PetscCall(PetscMalloc1(before.count + after.count, &changes->lines));
  for (int i = 0, j = 0; i < before.count || j < after.count;) {
    int order = i < before.count ? -1 : 1;
    if (i < before.count && j < after.count)
      order = compare_keys(&before.list[i], &after.list[j]);
    const char *key = order <= 0 ? before.list[i].key : after.list[j].key;
    const char *old_value = order <= 0 ? before.list[i++].value : "(not set)";
    const char *new_value = order >= 0 ? after.list[j++].value : "(not set)";
    if (strcmp(old_value, new_value) != 0 && !(order > 0 && is_implied(key, new_value)))
      PetscCall(PetscStrallocpy(path_format("%s: %s -> %s", key, old_value, new_value).text,
                                &changes->lines[changes->count++]));
  }
  clear_settings(&before);
  clear_settings(&after);
  return 0;
}

void case_changes_clear(CaseChanges *changes) {
  for (int index = 0; index < changes->count; index++)
    (void)PetscFree(changes->lines[index]);
  (void)PetscFree(changes->lines);
  changes->count = 0;
}
