#include "formats/abaqus/abaqus_sets.h"

#include "base/error.h"
#include "formats/parse_number.h"

enum { NO_SET = NOT_MAPPED };

int64_t abaqus_name_key(NameKind kind, int32_t scope, const char *name, size_t length) {
  uint64_t hash = (8 * (uint64_t)scope + kind + 1) * 0x9e3779b97f4a7c15U;
  for (size_t at = 0; at < length; at++) {
    const unsigned char letter = (unsigned char)name[at];
    hash = (hash ^ (letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter)) *
           0xd6e8feb86659fd93U;
    hash ^= hash >> 32;
  }
  return (int64_t)hash;
}

PetscErrorCode abaqus_copy_name(const char *name, char copy[NAME_SIZE]) {
  if (!name || !*name)
    return error_raise(ERROR_INPUT, "this keyword needs a name");
  if (strlen(name) >= NAME_SIZE)
    return error_raise(ERROR_INPUT, "the name is longer than the limit of %d bytes", NAME_SIZE - 1);
  memcpy(copy, name, strlen(name) + 1);
  return 0;
}

PetscErrorCode abaqus_open_set(AbaqusModel *model, NameKind kind, const char *name, GroupKind rank,
                               int32_t *set) {
  Set added = {.kind = kind,
               .scope = model->scope,
               .of_nodes = kind == NAME_NODE_SET,
               .names_boundary = true,
               .rank = rank};
  PetscCall(abaqus_copy_name(name, added.name));
  const int64_t key = abaqus_name_key(kind, model->scope, name, strlen(name));
  *set = number_map_get(&model->names, key);
  if (*set != NO_SET)
    return 0;
  *set = (int32_t)model->sets.count;
  added.ranges = LIST_OF(Range);
  *(Set *)list_push(&model->sets) = added;
  number_map_set(&model->names, key, *set);
  return hex_mesh_check_counts(0, 0, 0, model->sets.count);
}

void abaqus_add_range(AbaqusModel *model, int32_t set, Range range) {
  List *ranges = &abaqus_set(model, set)->ranges;
  Range *last = ranges->count ? &ITEMS(Range, *ranges)[ranges->count - 1] : NULL;
  if (last && last->scope == range.scope && last->face == range.face && last->step == 1 &&
      range.step == 1 && last->last + 1 == range.first)
    last->last = range.last;
  else
    *(Range *)list_push(ranges) = range;
}

/* Takes the instance from "Instance.Name", if there is one. */
static const char *enter_instance(const AbaqusModel *model, const char *name, int32_t *scope) {
  const char *dot = strchr(name, '.');
  const int32_t instance =
      dot ? number_map_get(&model->names,
                           abaqus_name_key(NAME_INSTANCE, TOP_SCOPE, name, (size_t)(dot - name)))
          : NOT_MAPPED;
  if (instance == NOT_MAPPED)
    return name;
  *scope = instance;
  return dot + 1;
}

/* An instance also has the sets of its part. */
static int32_t find_set(const AbaqusModel *model, NameKind kind, int32_t scope, const char *name) {
  const int32_t set =
      number_map_get(&model->names, abaqus_name_key(kind, scope, name, strlen(name)));
  const int32_t part = abaqus_scope(model, scope)->part;
  return set != NO_SET || part == NO_SCOPE
             ? set
             : number_map_get(&model->names, abaqus_name_key(kind, part, name, strlen(name)));
}

static bool add_number(AbaqusModel *model, int32_t set, int32_t scope, const char *field,
                       int face) {
  int64_t number;
  field = enter_instance(model, field, &scope);
  if (!parse_integer(field, strlen(field), &number))
    return false;
  abaqus_add_range(model, set, (Range){number, number, 1, scope, face});
  model->copies_left += 4;
  return true;
}

static PetscErrorCode add_other_set(AbaqusModel *model, int32_t set, int32_t scope,
                                    const char *field, int face) {
  const NameKind kind = abaqus_set(model, set)->of_nodes ? NAME_NODE_SET : NAME_ELEMENT_SET;
  const char *name = enter_instance(model, field, &scope);
  int32_t other = find_set(model, kind, scope, name);
  if (other == NO_SET)
    other = find_set(model, kind, abaqus_set(model, set)->scope, field);
  if (other == NO_SET)
    return error_raise(
        ERROR_INPUT, "'%s' holds '%s', which is neither a number nor a set that is defined by then",
        abaqus_set(model, set)->name, field);
  const Set *source = abaqus_set(model, other);
  const size_t count = other == set ? 0 : source->ranges.count;
  model->copies_left -= (int64_t)count;
  if (model->copies_left < 0)
    return error_raise(ERROR_INPUT, "sets hold other sets too many times over, past the limit");
  for (size_t index = 0; index < count; index++) {
    Range range = ITEMS(Range, source->ranges)[index];
    if (range.scope == abaqus_scope(model, scope)->part)
      range.scope = scope;
    range.face = face;
    abaqus_add_range(model, set, range);
  }
  return 0;
}

static PetscErrorCode add_generated(AbaqusModel *model, int32_t set, int32_t scope, char *line) {
  int64_t values[3] = {0, 0, 1};
  int count = 0;
  for (const char *field; count < 3 && (field = abaqus_next_field(&line)) && *field; count++)
    PetscCall(abaqus_read_integer(field, &values[count]));
  if (count < 2 || values[0] < 0 || values[1] < values[0] || values[2] < 1)
    return error_raise(
        ERROR_INPUT,
        "GENERATE needs a first number, a last one that is no smaller, and a positive step");
  abaqus_add_range(model, set, (Range){values[0], values[1], values[2], scope, ALL_FACES});
  return 0;
}

static PetscErrorCode add_listed(AbaqusModel *model, int32_t set, int32_t scope, char *line) {
  for (const char *field; (field = abaqus_next_field(&line));)
    if (*field && !add_number(model, set, scope, field, ALL_FACES))
      PetscCall(add_other_set(model, set, scope, field, ALL_FACES));
  return 0;
}

PetscErrorCode abaqus_read_set(AbaqusModel *model, const Keyword *keyword) {
  const bool of_nodes = strcmp(keyword->name, "NSET") == 0;
  const char *instance = abaqus_parameter(keyword, "INSTANCE");
  int32_t set, scope = model->scope;
  if (instance)
    scope = number_map_get(&model->names,
                           abaqus_name_key(NAME_INSTANCE, TOP_SCOPE, instance, strlen(instance)));
  if (scope == NOT_MAPPED)
    return error_raise(ERROR_INPUT, "there is no instance '%s'", instance);
  PetscCall(abaqus_open_set(model, of_nodes ? NAME_NODE_SET : NAME_ELEMENT_SET,
                            abaqus_parameter(keyword, keyword->name),
                            of_nodes ? GROUP_NODE_SET : GROUP_SET, &set));
  if (abaqus_parameter(keyword, "INTERNAL"))
    abaqus_set(model, set)->names_boundary = false;
  if (of_nodes &&
      abaqus_parameter(keyword, "ELSET")) /* the nodes of a set that has a name already */
    return 0;
  const bool generated = abaqus_parameter(keyword, "GENERATE");
  for (;;) {
    char *line;
    PetscCall(abaqus_next_data(&model->lines, &line));
    if (!line)
      return 0;
    PetscCall((generated ? add_generated : add_listed)(model, set, scope, line));
  }
}

static PetscErrorCode add_reference(AbaqusModel *model, int32_t surface, const char *name,
                                    int face) {
  Reference reference = {.surface = surface, .scope = model->scope, .face = face};
  PetscCall(abaqus_copy_name(name, reference.name));
  *(Reference *)list_push(&model->references) = reference;
  return hex_mesh_check_counts(0, 0, 0, model->references.count);
}

/* S1 to S6 are a solid's faces and E1 to E4 a shell's edges; SPOS and SNEG are a shell itself. */
static PetscErrorCode read_face(const char *field, int *face) {
  *face = ALL_FACES;
  if (!field || !*field || strcasecmp(field, "SPOS") == 0 || strcasecmp(field, "SNEG") == 0 ||
      strncasecmp(field, "END", 3) == 0 || strcasecmp(field, "EDGE") == 0)
    return 0;
  if (!strchr("SsEe", field[0]) || field[1] < '1' || field[1] > '6' || field[2])
    return error_raise(ERROR_INPUT, "'%s' is not a face; those of a hexahedron are S1 to S6",
                       field);
  *face = field[1] - '1';
  return 0;
}

PetscErrorCode abaqus_read_surface(AbaqusModel *model, const Keyword *keyword) {
  const char *type = abaqus_parameter(keyword, "TYPE");
  const bool of_nodes = type && strcmp(type, "NODE") == 0;
  if ((type && !of_nodes && strcmp(type, "ELEMENT") != 0) || abaqus_parameter(keyword, "COMBINE") ||
      abaqus_parameter(keyword, "CROP"))
    return 0; /* analytical, or made of surfaces that have names already */
  int32_t set;
  PetscCall(abaqus_open_set(model, NAME_SURFACE, abaqus_parameter(keyword, "NAME"),
                            abaqus_parameter(keyword, "INTERNAL") ? GROUP_AUTOMATIC : GROUP_SURFACE,
                            &set));
  abaqus_set(model, set)->of_nodes = of_nodes;
  for (;;) {
    char *line;
    PetscCall(abaqus_next_data(&model->lines, &line));
    if (!line)
      return 0;
    const char *member = abaqus_next_field(&line);
    int face;
    PetscCall(read_face(of_nodes ? NULL : abaqus_next_field(&line), &face));
    if (*member && !add_number(model, set, model->scope, member, face))
      PetscCall(add_reference(model, set, member, face));
  }
}

PetscErrorCode abaqus_read_tie(AbaqusModel *model, const Keyword *keyword) {
  (void)keyword;
  for (;;) {
    char *line;
    PetscCall(abaqus_next_data(&model->lines, &line));
    if (!line)
      return 0;
    for (const char *field; (field = abaqus_next_field(&line)) && *field;)
      PetscCall(add_reference(model, NO_SET, field, ALL_FACES));
  }
}

PetscErrorCode abaqus_resolve_references(AbaqusModel *model) {
  for (size_t index = 0; index < model->references.count; index++) {
    const Reference *reference = &ITEMS(Reference, model->references)[index];
    int32_t scope = reference->scope;
    if (reference->surface != NO_SET) {
      PetscCall(add_other_set(model, reference->surface, scope, reference->name, reference->face));
      continue;
    }
    /* Faces without a name are joined where they coincide, which is what a tie asks for. */
    const char *name = enter_instance(model, reference->name, &scope);
    const int32_t tied = find_set(model, NAME_SURFACE, scope, name);
    if (tied != NO_SET)
      abaqus_set(model, tied)->names_boundary = false;
  }
  return 0;
}
