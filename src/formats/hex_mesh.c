#include "formats/hex_mesh.h"

#include "base/error.h"
#include "base/points.h"

const int CORNER_PLACES[8] = {0, 2, 6, 8, 18, 20, 24, 26};

enum { LIST_COUNT = 9 };

static List *list_at(HexMesh *cells, int index) {
  List *lists[LIST_COUNT] = {&cells->nodes,        &cells->cells,     &cells->faces,
                             &cells->lines,        &cells->groups,    &cells->group_nodes,
                             &cells->translations, &cells->rotations, &cells->lattices};
  return lists[index];
}

void hex_mesh_init(HexMesh *cells) {
  static const size_t sizes[LIST_COUNT] = {sizeof(Node),    sizeof(Cell),     sizeof(Facet),
                                           sizeof(Facet),   sizeof(Group),    sizeof(GroupNode),
                                           sizeof(Vector3), sizeof(Rotation), sizeof(int32_t)};
  for (int list = 0; list < LIST_COUNT; list++)
    *list_at(cells, list) = (List){.item_size = sizes[list]};
}

void hex_mesh_reset(HexMesh *cells) {
  for (int list = 0; list < LIST_COUNT; list++)
    list_reset(list_at(cells, list));
}

int32_t hex_mesh_add_node(HexMesh *cells, const double point[3]) {
  Node *node = list_push(&cells->nodes);
  *node = (Node){.point = {point[0], point[1], point[2]}, .label = (int64_t)cells->nodes.count};
  return (int32_t)cells->nodes.count - 1;
}

static void store_lattice(HexMesh *cells, const ElementType *type, const int32_t *nodes,
                          ElementForm *form) {
  form->lattice = (int32_t)cells->lattices.count;
  for (int place = 0; place < element_place_count(*form); place++)
    *(int32_t *)list_push(&cells->lattices) = NO_NODE;
  for (int node = 0; node < type->node_count; node++)
    ITEMS(int32_t, cells->lattices)[form->lattice + type->places[node]] = nodes[node];
}

PetscErrorCode hex_mesh_add_element(HexMesh *cells, const ElementType *type, int64_t label,
                                    const int32_t *nodes, int32_t group) {
  const CellKindFacts *kind = &CELL_KINDS[type->kind];
  Cell cell = {.label = label, .form = {.kind = type->kind, .order = (uint8_t)type->order}};
  for (int place = 0; place < 27; place++)
    cell.nodes[place] = NO_NODE;
  if (type->order <= 2) {
    for (int node = 0; node < type->node_count; node++)
      cell.nodes[type->places[node]] = nodes[node];
  } else {
    store_lattice(cells, type, nodes, &cell.form);
    for (const int *corner = kind->corners; corner < kind->corners + kind->corner_count; corner++)
      cell.nodes[CORNER_PLACES[*corner]] =
          hex_mesh_lattice(cells, cell.form, NULL)[lattice_corner_place(type->order, *corner)];
  }
  if (kind->dimension == 3) {
    *(Cell *)list_push(&cells->cells) = cell;
  } else {
    Facet *facet = list_push(hex_mesh_facets(cells, kind->dimension));
    *facet = (Facet){.label = label, .form = cell.form, .group = group};
    memcpy(facet->nodes, cell.nodes, sizeof facet->nodes);
  }
  return hex_mesh_check_counts(
      cells->nodes.count, cells->cells.count,
      cells->faces.count + cells->lines.count + cells->group_nodes.count / 4, cells->groups.count);
}

Cell *hex_mesh_add_cell(HexMesh *cells, int node_count, const int32_t *nodes) {
  Cell *cell = list_push(&cells->cells);
  cell->label = (int64_t)cells->cells.count;
  cell->form = (ElementForm){.kind = CELL_HEXAHEDRON, .order = node_count == 27 ? 2 : 1};
  for (int place = 0; place < 27; place++)
    cell->nodes[place] = node_count == 27 ? nodes[place] : NO_NODE;
  for (int corner = 0; node_count == 8 && corner < 8; corner++)
    cell->nodes[CORNER_PLACES[corner]] = nodes[corner];
  return cell;
}

int32_t hex_mesh_add_group(HexMesh *cells, const char *name, GroupKind kind) {
  Group *group = list_push(&cells->groups);
  *group = (Group){.kind = kind};
  snprintf(group->name, sizeof group->name, "%s", name);
  return (int32_t)cells->groups.count - 1;
}

Facet *hex_mesh_add_face(HexMesh *cells, int32_t group, const int32_t corners[4]) {
  Facet *facet = list_push(&cells->faces);
  *facet = (Facet){.form = {.kind = CELL_QUADRILATERAL, .order = 1}, .group = group};
  for (int place = 0; place < 9; place++)
    facet->nodes[place] = NO_NODE;
  for (int corner = 0; corner < 4; corner++)
    facet->nodes[CORNER_PLACES[corner]] = corners[corner];
  return facet;
}

PetscErrorCode hex_mesh_add_translation(HexMesh *cells, const double translation[3]) {
  const double tolerance = 1e-9 * vector3_norm(translation);
  const Vector3 opposite = {-translation[0], -translation[1], -translation[2]};
  for (size_t index = 0; index < cells->translations.count; index++) {
    const double *known = ITEMS(Vector3, cells->translations)[index];
    if (fmin(point_distance(known, translation), point_distance(known, opposite)) <= tolerance)
      return 0;
  }
  if (cells->translations.count == MAX_TRANSLATIONS)
    return error_raise(ERROR_INPUT, "the mesh has more than %d periodic translations, the limit",
                       MAX_TRANSLATIONS);
  memcpy(list_push(&cells->translations), translation, sizeof(Vector3));
  return 0;
}

static bool are_alike(const Rotation *a, const Rotation *b) {
  Vector3 across;
  vector3_cross(a->axis.direction, b->axis.direction, across);
  return fabs(fabs(a->angle) - fabs(b->angle)) < 1e-9 && vector3_norm(across) < 1e-9 &&
         axis_offset(&a->axis, b->axis.centre, across) <= 1e-9 * vector3_norm(a->axis.centre);
}

PetscErrorCode hex_mesh_add_rotation(HexMesh *cells, const Rotation *rotation) {
  for (size_t index = 0; index < cells->rotations.count; index++)
    if (are_alike(&ITEMS(Rotation, cells->rotations)[index], rotation))
      return 0;
  if (cells->rotations.count == MAX_TRANSLATIONS)
    return error_raise(ERROR_INPUT, "the mesh has more than %d periodic rotations, the limit",
                       MAX_TRANSLATIONS);
  *(Rotation *)list_push(&cells->rotations) = *rotation;
  return 0;
}

PetscErrorCode hex_mesh_scale(HexMesh *cells, double factor) {
  double largest = 0;
  for (size_t index = 0; index < 3 * cells->nodes.count; index++) {
    double *coordinate = &ITEMS(Node, cells->nodes)[index / 3].point[index % 3];
    *coordinate *= factor;
    largest = fmax(largest, fabs(*coordinate));
  }
  for (size_t index = 0; index < 3 * cells->translations.count; index++)
    ITEMS(double, cells->translations)[index] *= factor;
  for (size_t index = 0; index < 3 * cells->rotations.count; index++)
    ITEMS(Rotation, cells->rotations)[index / 3].axis.centre[index % 3] *= factor;
  if (largest > MAX_COORDINATE || largest < 1 / MAX_COORDINATE)
    return error_raise(ERROR_INPUT,
                       "mesh.scale makes the largest coordinate %g; the limits are %g and %g",
                       largest, 1 / MAX_COORDINATE, MAX_COORDINATE);
  return 0;
}

PetscErrorCode hex_mesh_check_counts(size_t nodes, size_t cells, size_t facets, size_t groups) {
  if (cells > MAX_TREES)
    return error_raise(ERROR_INPUT,
                       "the mesh has more than %d cells, the limit; "
                       "make a coarser one and split its cells with mesh.refine",
                       MAX_TREES);
  if (nodes > MAX_NODES)
    return error_raise(ERROR_INPUT, "the mesh has more than %d nodes, the limit", MAX_NODES);
  if (facets > MAX_FACETS)
    return error_raise(ERROR_INPUT, "the mesh lists more than %d faces and lines, the limit",
                       MAX_FACETS);
  if (groups > MAX_GROUPS)
    return error_raise(ERROR_INPUT, "the mesh has more than %d groups, the limit", MAX_GROUPS);
  return 0;
}
