#include "forest/forest.h"

#include "forest/p4est_names.h"
#include "forest/quadrant.h"

void forest_destroy(Forest **forest) {
  if (!*forest)
    return;
  p4est_destroy((*forest)->p4est);
  (void)PetscFree((*forest)->connectivity);
  (void)PetscFree((*forest)->leaves);
  (void)PetscFree(*forest);
}

int64_t forest_cell_count(const Forest *forest) {
  const int cells = forest_leaf_cells(forest);
  return forest->global_leaf_count * IN_BLOCK(cells);
}

int forest_leaf_boundary(const Forest *forest, const Leaf *leaf, int face) {
  const int32_t outermost = face % 2 ? (1 << leaf->level) - 1 : 0;
  return leaf->position[face / 2] == outermost ? forest->mesh->face_boundary[leaf->tree][face]
                                               : NO_BOUNDARY;
}

void forest_map_leaf(const Forest *forest, const Leaf *leaf, size_t count, Vector3 *points) {
  enum { CHUNK = 128 };
  const double edge = ldexp(1, -leaf->level);
  Vector3 reference[CHUNK];
  for (size_t first = 0; first < count; first += CHUNK) {
    const size_t length = PetscMin(count - first, (size_t)CHUNK);
    for (size_t i = 0; i < length; i++)
      for (int axis = 0; axis < 3; axis++)
        reference[i][axis] = (leaf->position[axis] + points[first + i][axis]) * edge;
    coarse_mesh_map(forest->mesh, leaf->tree, length, reference, points + first);
  }
}

void forest_cell_centres(const Forest *forest, const Leaf *leaf, Vector3 *centres) {
  const int block = forest_leaf_cells(forest), count = IN_BLOCK(block);
  for (int cell = 0; cell < count; cell++)
    for (int axis = 0, rest = cell; axis < 3; axis++, rest /= block)
      centres[cell][axis] = (rest % block + 0.5) / block;
  forest_map_leaf(forest, leaf, (size_t)count, centres);
}

int forest_compare_leaves(const Leaf *a, const Leaf *b) {
  if (a->tree != b->tree)
    return a->tree < b->tree ? -1 : 1;
  const p4est_quadrant_t first = forest_quadrant_of_leaf(a), second = forest_quadrant_of_leaf(b);
  return p4est_quadrant_compare(&first, &second);
}

int32_t forest_find_leaf(const Forest *forest, const Leaf *leaf) {
  int32_t low = 0, high = forest->leaf_count;
  while (low < high) {
    const int32_t middle = low + (high - low) / 2;
    const int order = forest_compare_leaves(&forest->leaves[middle], leaf);
    if (order == 0)
      return middle;
    if (order < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return -1;
}
