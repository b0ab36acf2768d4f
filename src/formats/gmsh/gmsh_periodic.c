#include "formats/gmsh/gmsh_periodic.h"

#include "base/points.h"
#include "formats/gmsh/gmsh_entities.h"

typedef struct {
  bool has_shift, is_turned;
  Vector3 shift;
} Link;

static void read_affine(GmshReader *reader, int64_t count, Link *link) {
  link->has_shift = count >= 12;
  for (int64_t index = 0; index < count && !reader->scanner.code; index++) {
    const double value = scanner_real(&reader->scanner);
    const int64_t row = index / 4, column = index % 4;
    if (row < 3 && column == 3)
      link->shift[row] = value;
    else if (row < 3 && !(fabs(value - (row == column)) < 1e-9))
      link->is_turned = true;
  }
}

/* Reads the transformation, if there is one, and returns the number of node pairs. */
static int64_t read_link_head(GmshReader *reader, Link *link) {
  Scanner *scanner = &reader->scanner;
  if (reader->version == VERSION_4_1) {
    read_affine(reader, scanner_size(scanner), link);
  } else if (scanner->binary) {
    const int64_t count = scanner_size(scanner);
    if (count >= 0)
      return count;
    read_affine(reader, 16, link);
  } else if (scanner_accept(scanner, "Affine")) {
    read_affine(reader, 16, link);
  }
  return scanner_size(scanner);
}

static void read_pair(GmshReader *reader, Link *link, bool has_affine) {
  Node *pair[2];
  for (int end = 0; end < 2; end++) {
    const int64_t tag =
        (reader->version == VERSION_4_1 ? scanner_size : scanner_integer)(&reader->scanner);
    const int32_t node = number_map_get(&reader->nodes, tag);
    pair[end] = node == NOT_MAPPED ? NULL : &ITEMS(Node, reader->cells->nodes)[node];
  }
  if (!pair[0] || !pair[1])
    return;
  pair[0]->periodic = pair[1]->periodic = true;
  if (has_affine)
    return;
  Vector3 shift;
  point_difference(pair[0]->point, pair[1]->point, shift);
  if (!link->has_shift)
    memcpy(link->shift, shift, sizeof shift);
  link->has_shift = true;
  link->is_turned |= point_distance(shift, link->shift) > 1e-5 * vector3_norm(shift);
}

static void read_link(GmshReader *reader) {
  int64_t head[3]; /* the dimension, the entity and its source */
  for (int index = 0; index < 3; index++)
    head[index] = scanner_integer(&reader->scanner);
  Link link = {0};
  const int64_t pair_count = read_link_head(reader, &link);
  const bool has_affine = link.has_shift;
  REPEAT(reader, pair_count)
  read_pair(reader, &link, has_affine);
  if (head[0] != 1 && head[0] != 2)
    return;
  for (int index = 1; index < 3; index++) {
    const int32_t entity = gmsh_entity(reader, (int)head[0], head[index]);
    Entity *entities = ITEMS(Entity, reader->entities);
    entities[entities[entity].whole].periodic = true;
  }
  PeriodicLinks *links = &reader->links[head[0] - 1];
  links->lacks_nodes |= pair_count == 0;
  if (link.is_turned) {
    links->is_turned = true;
    links->turned_tag = head[1];
  } else if (link.has_shift && vector3_norm(link.shift) > 0 && isfinite(vector3_norm(link.shift))) {
    memcpy(list_push(&links->translations), link.shift, sizeof link.shift);
  }
}

void gmsh_read_periodic(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  scanner->binary = scanner->has_binary && reader->version != VERSION_2;
  REPEAT(reader, (reader->version == VERSION_4_1 ? scanner_size : scanner_integer)(scanner))
  read_link(reader);
}

/* Where the file lists faces on the linked entities, it is those that are periodic. */
static void mark_facets(GmshReader *reader, int dimension) {
  const List *list = gmsh_facets(reader, dimension);
  Facet *facets = ITEMS(Facet, *list);
  bool any_linked = false;
  for (size_t facet = 0; facet < list->count; facet++)
    any_linked |= gmsh_facet_entity(reader, dimension, facet)->periodic;
  for (size_t facet = 0; facet < list->count; facet++) {
    const Entity *entity = gmsh_facet_entity(reader, dimension, facet);
    facets[facet].never_periodic =
        !entity->periodic && (any_linked || reader->links[dimension - 1].lacks_nodes);
    for (int place = 0; entity->periodic && place < 9; place++)
      if (facets[facet].nodes[place] != NO_NODE)
        ITEMS(Node, reader->cells->nodes)[facets[facet].nodes[place]].periodic = true;
  }
}

PetscErrorCode gmsh_apply_periodic(GmshReader *reader, int dimension) {
  const PeriodicLinks *links = &reader->links[dimension - 1];
  if (links->is_turned)
    return error_raise(
        ERROR_INPUT,
        "%s %" PRId64
        " is periodic by a rotation or a reflection, and Octaflow has only translations. "
        "Mesh the whole domain, or remove that Periodic command",
        dimension == 2 ? "surface" : "curve", links->turned_tag);
  for (size_t index = 0; index < links->translations.count; index++)
    PetscCall(hex_mesh_add_translation(reader->cells, ITEMS(Vector3, links->translations)[index]));
  for (size_t node = 0; links->lacks_nodes && node < reader->cells->nodes.count; node++)
    ITEMS(Node, reader->cells->nodes)[node].periodic = true;
  mark_facets(reader, dimension);
  return 0;
}
