#include "geometry/packed_trees.h"

#include "formats/number_map.h"
#include <string.h>

enum { NOWHERE = -1 };

typedef struct {
  int32_t corners[8];
  int64_t label;
  int32_t details; /* NOWHERE if the corners say all */
  bool is_box;
} PackedTree;

typedef struct {
  int64_t lattice, planes[3], bends; /* where they start in their lists, or NOWHERE */
  int bend_count, graded_cells;
  uint8_t order;
} Details;

static int64_t append(List *list, const void *items, size_t count) {
  if (!items)
    return NOWHERE;
  const size_t start = list->count;
  list_resize(list, start + count);
  memcpy((char *)list->items + start * list->item_size, items, count * list->item_size);
  return (int64_t)start;
}

static int32_t pack_details(const TreeGeometry *tree, List lists[PACKED_LISTS]) {
  if (!tree->lattice && !tree->bend_count && !tree->graded_cells)
    return NOWHERE;
  List *numbers = &lists[PACKED_NUMBERS];
  Details details = {.lattice = append(numbers, tree->lattice, 3 * (size_t)tree_lattice_size(tree)),
                     .bends = append(&lists[PACKED_BENDS], tree->bends, (size_t)tree->bend_count),
                     .bend_count = tree->bend_count,
                     .graded_cells = tree->graded_cells,
                     .order = tree->order};
  for (int axis = 0; axis < 3; axis++)
    details.planes[axis] = append(numbers, tree->planes[axis], (size_t)tree->graded_cells + 1);
  return (int32_t)append(&lists[PACKED_DETAILS], &details, 1);
}

static int64_t hash_point(const double point[3]) {
  uint64_t bits[3], hash = 0;
  memcpy(bits, point, sizeof bits);
  for (int axis = 0; axis < 3; axis++) {
    hash = (hash ^ bits[axis]) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 32;
  }
  return (int64_t)(hash >> 1);
}

static int32_t pack_corner(const double point[3], NumberMap *by_hash, List *corners) {
  const int32_t known = number_map_get(by_hash, hash_point(point));
  if (known != NOT_MAPPED && point_distance(point, ITEMS(Vector3, *corners)[known]) == 0)
    return known;
  number_map_set(by_hash, hash_point(point), (int32_t)corners->count);
  return (int32_t)append(corners, point, 1);
}

void packing_start(List lists[PACKED_LISTS]) {
  lists[PACKED_TREES] = LIST_OF(PackedTree);
  lists[PACKED_CORNERS] = LIST_OF(Vector3);
  lists[PACKED_DETAILS] = LIST_OF(Details);
  lists[PACKED_NUMBERS] = LIST_OF(double);
  lists[PACKED_BENDS] = LIST_OF(Bend);
}

void trees_pack(int32_t count, const TreeGeometry *trees, List lists[PACKED_LISTS]) {
  const size_t first = lists[PACKED_TREES].count;
  NumberMap by_hash = {0};
  list_resize(&lists[PACKED_TREES], first + (size_t)count);
  for (int32_t tree = 0; tree < count; tree++) {
    PackedTree packed = {.label = trees[tree].label,
                         .details = pack_details(&trees[tree], lists),
                         .is_box = trees[tree].is_box};
    for (int corner = 0; corner < 8; corner++)
      packed.corners[corner] =
          pack_corner(trees[tree].corners[corner], &by_hash, &lists[PACKED_CORNERS]);
    ITEMS(PackedTree, lists[PACKED_TREES])[first + (size_t)tree] = packed;
  }
  number_map_reset(&by_hash);
}

static double *numbers_at(void *const packed[PACKED_LISTS], int64_t start) {
  return start == NOWHERE ? NULL : (double *)packed[PACKED_NUMBERS] + start;
}

void tree_unpack(void *const packed[PACKED_LISTS], int32_t index, TreeGeometry *tree) {
  const PackedTree *own = (const PackedTree *)packed[PACKED_TREES] + index;
  *tree = (TreeGeometry){.label = own->label, .is_box = own->is_box};
  for (int corner = 0; corner < 8; corner++)
    memcpy(tree->corners[corner], (Vector3 *)packed[PACKED_CORNERS] + own->corners[corner],
           sizeof(Vector3));
  if (own->details == NOWHERE)
    return;
  const Details *details = (const Details *)packed[PACKED_DETAILS] + own->details;
  tree->lattice = (Vector3 *)numbers_at(packed, details->lattice);
  tree->order = details->order;
  tree->bends = details->bends == NOWHERE ? NULL : (Bend *)packed[PACKED_BENDS] + details->bends;
  tree->bend_count = details->bend_count;
  for (int axis = 0; axis < 3; axis++)
    tree->planes[axis] = numbers_at(packed, details->planes[axis]);
  tree->graded_cells = details->graded_cells;
}
