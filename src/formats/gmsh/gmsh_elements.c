#include "formats/gmsh/gmsh_elements.h"

#include "formats/gmsh/gmsh_entities.h"
#include "formats/gmsh/gmsh_types.h"

static void read_type(GmshReader *reader) {
  const int64_t number = scanner_integer(&reader->scanner);
  if (number == reader->type_number)
    return;
  reader->type_number = number;
  if (gmsh_find_type(number, &reader->type))
    return;
  reader->type = (ElementType){0};
  if (number != GMSH_POINT && !gmsh_is_pyramid(number))
    scanner_fail(&reader->scanner,
                 "element type %" PRId64 " is unknown or above fourth order. Set "
                 "Mesh.ElementOrder = 4 or less in Gmsh; mesh.shapes makes cylinders and spheres "
                 "exact",
                 number);
}

static int type_dimension(const GmshReader *reader) {
  return reader->type.node_count > 0 ? CELL_KINDS[reader->type.kind].dimension : 0;
}

/* The number of a node or an element. */
static int64_t read_tag(GmshReader *reader) {
  return (reader->version == VERSION_4_1 ? scanner_size : scanner_integer)(&reader->scanner);
}

static int32_t read_node_tag(GmshReader *reader) {
  const int64_t tag = read_tag(reader);
  return reader->cells ? node_index(reader->cells, &reader->nodes, tag) : NO_NODE;
}

static void read_point(GmshReader *reader, int32_t node) {
  Vector3 point;
  for (int axis = 0; axis < 3; axis++)
    point[axis] = scanner_real(&reader->scanner);
  if (reader->cells && !reader->scanner.code)
    scanner_check(&reader->scanner, define_node(reader->cells, node, point));
}

static void skip_reals(GmshReader *reader, int64_t count) {
  REPEAT(reader, count)
  scanner_real(&reader->scanner);
}

/* In version 2 the count is text even if the rest is binary. */
static int64_t read_count_line(GmshReader *reader) {
  size_t length;
  const int64_t count = scanner_integer(&reader->scanner);
  if (reader->scanner.has_binary)
    scanner_line(&reader->scanner, &length);
  reader->scanner.binary = reader->scanner.has_binary;
  return count;
}

enum { UNDECIDED = -1 };

typedef struct {
  Scanner start;
  int volume_parameters; /* how many a node in a volume has, if it has parameters */
} NodeSection;

static void read_node_section(GmshReader *reader, NodeSection *section);

static bool section_fits(const GmshReader *reader, const Scanner *start, int volume_parameters) {
  GmshReader trial = {.scanner = *start, .version = reader->version};
  read_node_section(&trial, &(NodeSection){*start, volume_parameters});
  scanner_end_section(&trial.scanner);
  return !trial.scanner.code;
}

/* Version 4.1 specifies three for a node in a volume. In older ones, Gmsh marks such a node as
 * parametric and gives it none. Other programs do either, so the section's length decides. */
static int64_t count_parameters(const GmshReader *reader, NodeSection *section, int64_t dimension) {
  if (dimension < 3 || reader->scanner.code)
    return dimension;
  if (section->volume_parameters == UNDECIDED) {
    const int usual = reader->version == VERSION_4_1 ? 3 : 0, other = 3 - usual;
    const bool is_other = !section_fits(reader, &section->start, usual) &&
                          section_fits(reader, &section->start, other);
    section->volume_parameters = is_other ? other : usual;
  }
  return section->volume_parameters;
}

static void read_nodes_2(GmshReader *reader, NodeSection *section) {
  const bool parametric = strcasecmp(reader->scanner.section, "ParametricNodes") == 0;
  REPEAT(reader, read_count_line(reader)) {
    read_point(reader, read_node_tag(reader));
    if (!parametric)
      continue;
    const int64_t dimension = scanner_integer(&reader->scanner);
    scanner_integer(&reader->scanner);
    skip_reals(reader, count_parameters(reader, section, dimension));
  }
}

/* Returns the number of blocks; the totals that follow it are of no use. */
static int64_t read_header_4(GmshReader *reader) {
  reader->scanner.binary = reader->scanner.has_binary;
  const int64_t blocks = scanner_size(&reader->scanner);
  REPEAT(reader, reader->version == VERSION_4_1 ? 3 : 1)
  scanner_size(&reader->scanner);
  return blocks;
}

static void read_block_entity(GmshReader *reader, int64_t *dimension, int64_t *tag) {
  *(reader->version == VERSION_4_1 ? dimension : tag) = scanner_integer(&reader->scanner);
  *(reader->version == VERSION_4_1 ? tag : dimension) = scanner_integer(&reader->scanner);
}

static void read_node_block(GmshReader *reader, NodeSection *section, List *nodes) {
  int64_t dimension = 0, tag = 0;
  read_block_entity(reader, &dimension, &tag);
  const bool parametric = scanner_integer(&reader->scanner);
  const int64_t parameters = parametric ? count_parameters(reader, section, dimension) : 0;
  const int64_t count = scanner_size(&reader->scanner);
  list_resize(nodes, 0);
  REPEAT(reader, reader->version == VERSION_4_1 ? count : 0) {
    const int32_t node = read_node_tag(reader);
    *(int32_t *)list_push(nodes) = node;
    if (!reader->scanner.code)
      scanner_check(&reader->scanner, hex_mesh_check_counts(nodes->count, 0, 0, 0));
  }
  for (int64_t index = 0; index < count && !reader->scanner.code; index++) {
    read_point(reader, reader->version == VERSION_4_1 ? ITEMS(int32_t, *nodes)[index]
                                                      : read_node_tag(reader));
    skip_reals(reader, parameters);
  }
}

static void read_node_section(GmshReader *reader, NodeSection *section) {
  if (reader->version == VERSION_2) {
    read_nodes_2(reader, section);
    return;
  }
  List nodes = LIST_OF(int32_t);
  REPEAT(reader, read_header_4(reader))
  read_node_block(reader, section, &nodes);
  list_reset(&nodes);
}

void gmsh_read_nodes(GmshReader *reader) {
  read_node_section(reader, &(NodeSection){reader->scanner, UNDECIDED});
}

/* Of the type that was read last. */
typedef struct {
  int64_t label;
  int32_t nodes[MAX_PLACES];
} Element;

/* Returns whether the element is one to keep. */
static bool read_element_nodes(GmshReader *reader, Element *element) {
  if (gmsh_is_pyramid(reader->type_number) && !reader->scanner.code)
    scanner_check(&reader->scanner, refuse_pyramid(element->label));
  if (reader->type_number == GMSH_POINT)
    read_tag(reader);
  for (int node = 0; node < reader->type.node_count; node++)
    element->nodes[node] = read_node_tag(reader);
  return reader->type.node_count > 0 && !reader->scanner.code;
}

static void keep(GmshReader *reader, const Element *element, int32_t entity, int32_t group) {
  const int dimension = type_dimension(reader);
  if (reader->scanner.code)
    return;
  if (dimension < 3)
    *(int32_t *)list_push(&reader->facet_entities[dimension - 1]) = entity;
  scanner_check(&reader->scanner, hex_mesh_add_element(reader->cells, &reader->type, element->label,
                                                       element->nodes, group));
}

typedef struct {
  Element element;
  int64_t type_number, physical;
} Listing;

static void read_element_2(GmshReader *reader, int64_t label, int64_t tag_count,
                           Listing *previous) {
  int64_t tags[2] = {0, 0}; /* physical and elementary */
  for (int64_t index = 0; index < tag_count && !reader->scanner.code; index++) {
    const int64_t tag = scanner_integer(&reader->scanner);
    if (index < 2)
      tags[index] = tag;
  }
  Element element = {.label = label};
  if (!read_element_nodes(reader, &element))
    return;
  const int dimension = type_dimension(reader);
  /* Version 2 lists an element once for each physical group that it is in. */
  const bool is_repeat = reader->type_number == previous->type_number &&
                         tags[0] != previous->physical &&
                         memcmp(element.nodes, previous->element.nodes, sizeof element.nodes) == 0;
  *previous = (Listing){element, reader->type_number, tags[0]};
  if (dimension < 3) {
    const int32_t entity = gmsh_entity(reader, dimension, tags[1]);
    keep(reader, &element, entity, tags[0] ? gmsh_group(reader, dimension, tags[0]) : NO_GROUP);
  } else if (!is_repeat) {
    keep(reader, &element, 0, NO_GROUP);
  }
}

static void read_elements_2(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  Listing previous = {0};
  for (int64_t remaining = read_count_line(reader); remaining > 0 && !scanner->code;) {
    if (!scanner->binary) {
      const int64_t label = scanner_integer(scanner);
      read_type(reader);
      read_element_2(reader, label, scanner_integer(scanner), &previous);
      remaining--;
      continue;
    }
    read_type(reader);
    const int64_t count = scanner_integer(scanner), tag_count = scanner_integer(scanner);
    REPEAT(reader, count) {
      read_element_2(reader, scanner_integer(scanner), tag_count, &previous);
      remaining--;
    }
  }
}

static void read_element_block(GmshReader *reader) {
  int64_t entity_dimension = 0, tag = 0;
  read_block_entity(reader, &entity_dimension, &tag);
  read_type(reader);
  Element element;
  const int dimension = type_dimension(reader);
  const bool may_bound = dimension == 1 || dimension == 2;
  const int32_t index = may_bound ? gmsh_entity(reader, dimension, tag) : 0;
  const Entity entity = may_bound ? ITEMS(Entity, reader->entities)[index] : (Entity){0};
  REPEAT(reader, scanner_size(&reader->scanner)) {
    element.label = read_tag(reader);
    if (!read_element_nodes(reader, &element))
      continue;
    if (entity.group_count == 0)
      keep(reader, &element, index, NO_GROUP);
    for (int32_t group = 0; group < entity.group_count; group++)
      keep(reader, &element, index,
           ITEMS(int32_t, reader->entity_groups)[entity.first_group + group]);
  }
}

void gmsh_read_elements(GmshReader *reader) {
  if (reader->version == VERSION_2)
    read_elements_2(reader);
  else
    REPEAT(reader, read_header_4(reader))
  read_element_block(reader);
}
