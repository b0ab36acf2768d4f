#include "geometry/coarse_geometry.h"

static void destroy_trees(int32_t count, TreeGeometry **trees) {
  for (int32_t tree = 0; *trees && tree < count; tree++) {
    (void)PetscFree((*trees)[tree].lattice);
    (void)PetscFree((*trees)[tree].bends);
  }
  (void)PetscFree(*trees);
}

void geometry_release_trees(struct CoarseGeometry *geometry, int32_t tree_count) {
  destroy_trees(tree_count, &geometry->trees);
  for (int axis = 0; axis < 3; axis++)
    (void)PetscFree(geometry->planes[axis]);
  if (geometry->members) {
    destroy_trees(geometry->members->cell_count, &geometry->members->cells);
    (void)PetscFree(geometry->members->planes);
  }
}
