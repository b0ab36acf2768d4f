#include "formats/hex_mesh.h"

#include "base/error.h"
#include "base/points.h"

const int CORNER_PLACES[8] = {0, 2, 6, 8, 18, 20, 24, 26};

enum { LIST_COUNT = 8 };

static List *list_at(HexMesh *cells, int index) {
  List *lists[LIST_COUNT] = {&cells->nodes,        &cells->cells,    &cells->quadrilaterals,
                             &cells->lines,        &cells->groups,   &cells->group_nodes,
                             &cells->translations, &cells->rotations};
  return lists[index];
}

void hex_mesh_init(HexMesh *cells) {
  static const size_t sizes[LIST_COUNT] = {sizeof(Node),    sizeof(Cell),    sizeof(Facet),
                                           sizeof(Facet),   sizeof(Group),   sizeof(GroupNode),
                                           sizeof(Vector3), sizeof(Rotation)};
  for (int list = 0; list < LIST_COUNT; list++)
    *list_at(cells, list) = (List){.item_size = sizes[list]};
}

void hex_mesh_reset(HexMesh *cells) {
  for (int list = 0; list < LIST_COUNT; list++)
    list_reset(list_at(cells, list));
}

int32_t hex_mesh_add_node(HexMesh *cells, const double point[3]) {
  Node *node = list_push(&cells->nodes);
  *node = (Node){{point[0], point[1], point[2]}, (int64_t)cells->nodes.count, false};
  return (int32_t)cells->nodes.count - 1;
}

Cell *hex_mesh_add_cell(HexMesh *cells, int node_count, const int32_t *nodes) {
  Cell *cell = list_push(&cells->cells);
  cell->label = (int64_t)cells->cells.count;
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
  Facet *facet = list_push(&cells->quadrilaterals);
  *facet = (Facet){.group = group};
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

PetscErrorCode hex_mesh_broadcast(MPI_Comm comm, HexMesh *cells) {
  for (int index = 0; index < LIST_COUNT; index++) {
    List *list = list_at(cells, index);
    int count = (int)list->count;
    PetscCallMPI(MPI_Bcast(&count, 1, MPI_INT, 0, comm));
    list_resize(list, (size_t)count);
    MPI_Datatype item;
    PetscCallMPI(MPI_Type_contiguous((int)list->item_size, MPI_BYTE, &item));
    PetscCallMPI(MPI_Type_commit(&item));
    PetscCallMPI(MPI_Bcast(list->items, count, item, 0, comm));
    PetscCallMPI(MPI_Type_free(&item));
  }
  return 0;
}
