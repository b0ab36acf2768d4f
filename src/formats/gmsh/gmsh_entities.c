#include "formats/gmsh/gmsh_entities.h"

#include "base/text_file.h"

int32_t gmsh_entity(GmshReader *reader, int dimension, int64_t tag) {
  NumberMap *indices = &reader->entity_indices[dimension - 1];
  int32_t index = number_map_get(indices, tag);
  if (index != NOT_MAPPED)
    return index;
  index = (int32_t)reader->entities.count;
  *(Entity *)list_push(&reader->entities) =
      (Entity){.tag = tag, .whole = index, .automatic_group = NO_GROUP};
  number_map_set(indices, tag, index);
  if (index >= MAX_GROUPS)
    scanner_fail(&reader->scanner, "the model has more than %d curves and surfaces, the limit",
                 MAX_GROUPS);
  return index;
}

static int32_t add_numbered_group(GmshReader *reader, uint64_t number, GroupKind kind) {
  char name[24];
  snprintf(name, sizeof name, "%" PRIu64, number);
  return hex_mesh_add_group(reader->cells, name, kind);
}

int32_t gmsh_group(GmshReader *reader, int dimension, int64_t tag) {
  NumberMap *indices = &reader->group_indices[dimension - 1];
  const uint64_t number = tag < 0 ? -(uint64_t)tag : (uint64_t)tag; /* the sign is a direction */
  int32_t index = number_map_get(indices, (int64_t)number);
  if (index == NOT_MAPPED) {
    index = add_numbered_group(reader, number, GROUP_SURFACE);
    number_map_set(indices, (int64_t)number, index);
    scanner_check(&reader->scanner, hex_mesh_check_counts(0, 0, 0, reader->cells->groups.count));
  }
  return index;
}

/* A binary file has not been decoded as a whole, and its names may be in Latin-1. */
static PetscErrorCode set_name(Group *group, const char *name, size_t length) {
  char *text;
  PetscCall(PetscCalloc1(length + 1, &text));
  memcpy(text, name, length);
  length = strlen(text);
  PetscErrorCode code = text_is_utf8(text) ? 0 : text_file_decode("a name", &text, &length);
  if (!code && length >= NAME_SIZE)
    code = error_raise(ERROR_INPUT, "the name is longer than the limit of %d bytes", NAME_SIZE - 1);
  if (!code && length > 0)
    memcpy(group->name, text, length + 1);
  PetscCall(PetscFree(text));
  return code;
}

void gmsh_read_physical_names(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  REPEAT(reader, scanner_integer(scanner)) {
    const int64_t dimension = scanner_integer(scanner), tag = scanner_integer(scanner);
    size_t length;
    const char *name = scanner_line(scanner, &length);
    const char *closing = length > 1 && name[0] == '"' ? memrchr(name + 1, '"', length - 1) : NULL;
    if (closing)
      length = (size_t)(closing - ++name);
    if (scanner->code || (dimension != 1 && dimension != 2))
      continue;
    const int32_t group = gmsh_group(reader, (int)dimension, tag);
    if (!scanner->code)
      scanner_check(scanner, set_name(&ITEMS(Group, reader->cells->groups)[group], name, length));
  }
}

static void skip_integers(GmshReader *reader) {
  REPEAT(reader, scanner_size(&reader->scanner))
  scanner_integer(&reader->scanner);
}

static void read_entity_groups(GmshReader *reader, int dimension, int32_t index) {
  Entity *entity = &ITEMS(Entity, reader->entities)[index];
  entity->first_group = (int32_t)reader->entity_groups.count;
  entity->group_count = 0;
  REPEAT(reader, scanner_size(&reader->scanner)) {
    const int64_t tag = scanner_integer(&reader->scanner);
    if (tag == 0)
      continue;
    const int32_t group = gmsh_group(reader, dimension, tag);
    *(int32_t *)list_push(&reader->entity_groups) = group;
    if (++entity->group_count > MAX_ENTITY_GROUPS)
      scanner_fail(&reader->scanner,
                   "entity %" PRId64 " is in more than %d physical groups, the limit", entity->tag,
                   MAX_ENTITY_GROUPS);
  }
}

static void read_entity(GmshReader *reader, int dimension, bool partitioned) {
  Scanner *scanner = &reader->scanner;
  const bool may_bound = dimension == 1 || dimension == 2;
  const int64_t tag = scanner_integer(scanner);
  const int32_t index = may_bound ? gmsh_entity(reader, dimension, tag) : 0;
  bool has_own_groups = may_bound;
  if (partitioned) {
    const int64_t parent_dimension = scanner_integer(scanner), parent = scanner_integer(scanner);
    skip_integers(reader);
    /* A border between partitions carries the tags of the volume that it lies in. */
    has_own_groups &= parent_dimension == dimension;
    if (has_own_groups) {
      const int32_t whole = gmsh_entity(reader, dimension, parent);
      ITEMS(Entity, reader->entities)[index].whole = whole;
    }
  }
  REPEAT(reader, dimension == 0 && reader->version == VERSION_4_1 ? 3 : 6)
  scanner_real(scanner);
  if (has_own_groups)
    read_entity_groups(reader, dimension, index);
  else
    skip_integers(reader);
  if (dimension > 0)
    skip_integers(reader);
}

static void read_entity_lists(GmshReader *reader, bool partitioned) {
  int64_t counts[4];
  for (int dimension = 0; dimension < 4; dimension++)
    counts[dimension] = scanner_size(&reader->scanner);
  for (int dimension = 0; dimension < 4; dimension++)
    REPEAT(reader, counts[dimension])
  read_entity(reader, dimension, partitioned);
}

void gmsh_read_entities(GmshReader *reader) {
  reader->scanner.binary = reader->scanner.has_binary;
  read_entity_lists(reader, false);
}

void gmsh_read_partitioned_entities(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  scanner->binary = scanner->has_binary;
  (reader->version == VERSION_4_1 ? scanner_size : scanner_integer)(scanner);
  REPEAT(reader, scanner_size(scanner)) { /* ghost entities */
    scanner_integer(scanner);
    scanner_integer(scanner);
  }
  read_entity_lists(reader, true);
}

void gmsh_name_by_entities(GmshReader *reader, int dimension) {
  const List *list = hex_mesh_facets(reader->cells, dimension);
  Facet *facets = ITEMS(Facet, *list);
  for (size_t facet = 0; facet < list->count; facet++)
    if (facets[facet].group != NO_GROUP)
      return;
  for (size_t facet = 0; facet < list->count; facet++) {
    Entity *entity = gmsh_facet_entity(reader, dimension, facet);
    if (entity->automatic_group == NO_GROUP && entity->tag > 0)
      entity->automatic_group = add_numbered_group(reader, (uint64_t)entity->tag, GROUP_AUTOMATIC);
    facets[facet].group = entity->automatic_group;
  }
}
