#include "formats/gmsh/gmsh_periodic.h"

#include "base/points.h"
#include "formats/gmsh/gmsh_entities.h"

typedef struct {
  bool has_shift, is_turned;
  Vector3 matrix[3], shift;
} Link;

static void read_affine(GmshReader *reader, int64_t count, Link *link) {
  link->has_shift = count >= 12;
  for (int64_t index = 0; index < count && !reader->scanner.code; index++) {
    const double value = scanner_real(&reader->scanner);
    const int64_t row = index / 4, column = index % 4;
    if (row < 3 && column == 3)
      link->shift[row] = value;
    else if (row < 3)
      link->matrix[row][column] = value;
    link->is_turned |= row < 3 && column < 3 && !(fabs(value - (row == column)) < 1e-9);
  }
}

static bool is_proper_rotation(const Vector3 matrix[3]) {
  for (int i = 0; i < 9; i++)
    if (!(fabs(vector3_dot(matrix[i / 3], matrix[i % 3]) - (i / 3 == i % 3)) < 1e-6))
      return false;
  return triple_product(matrix[0], matrix[1], matrix[2]) > 0;
}

/* Returns what is wrong with the link, or NULL. */
static const char *find_rotation(const Link *link, Rotation *rotation) {
  const Vector3 *m = link->matrix;
  if (!is_proper_rotation(m) || !isfinite(vector3_norm(link->shift)))
    return "a reflection or a scaling; for a plane of symmetry, use a slip wall";
  const Vector3 skew = {m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]};
  const double cosine = (m[0][0] + m[1][1] + m[2][2] - 1) / 2;
  /* Near half a turn the skew part vanishes, and the symmetric one has the axis. */
  const int row = m[2][2] > fmax(m[0][0], m[1][1]) ? 2 : m[1][1] > m[0][0];
  double *direction = rotation->axis.direction;
  for (int j = 0; j < 3; j++)
    direction[j] = cosine > 0 ? skew[j] : m[row][j] + m[j][row] - 2 * cosine * (j == row);
  direction_normalize(direction);
  rotation->angle = atan2(vector3_dot(skew, direction) / 2, cosine);
  if (fabs(rotation->angle) < 1e-6)
    return "a rotation that is too small to tell from rounding";
  if (fabs(vector3_dot(link->shift, direction)) > 1e-6 * vector3_norm(link->shift) + 1e-12)
    return "a rotation with a shift along its axis";
  Vector3 across;
  vector3_cross(direction, link->shift, across);
  for (int j = 0; j < 3; j++)
    rotation->axis.centre[j] = (link->shift[j] + across[j] / tan(rotation->angle / 2)) / 2;
  return NULL;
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
    Rotation rotation;
    const char *fault = has_affine ? find_rotation(&link, &rotation)
                                   : "a rotation or a reflection that the file does not state; "
                                     "give the Periodic command its Rotate";
    if (fault) {
      links->fault = fault;
      links->faulty_tag = head[1];
    } else {
      *(Rotation *)list_push(&links->rotations) = rotation;
    }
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
  const List *list = hex_mesh_facets(reader->cells, dimension);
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
  if (links->fault)
    return error_raise(ERROR_INPUT,
                       "%s %" PRId64 " is periodic by %s. Octaflow takes translations and plain "
                       "rotations",
                       dimension == 2 ? "surface" : "curve", links->faulty_tag, links->fault);
  for (size_t index = 0; index < links->rotations.count; index++)
    PetscCall(hex_mesh_add_rotation(reader->cells, &ITEMS(Rotation, links->rotations)[index]));
  for (size_t index = 0; index < links->translations.count; index++)
    PetscCall(hex_mesh_add_translation(reader->cells, ITEMS(Vector3, links->translations)[index]));
  for (size_t node = 0; links->lacks_nodes && node < reader->cells->nodes.count; node++)
    ITEMS(Node, reader->cells->nodes)[node].periodic = true;
  mark_facets(reader, dimension);
  return 0;
}
