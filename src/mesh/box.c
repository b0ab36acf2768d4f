#include "mesh/box.h"

#include "base/error.h"
#include "mesh/geometry.h"
#include <p8est_connectivity.h>

static const char *const SIDE_NAMES[6] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};

static int common_factors_of_two(const int64_t cells[3]) {
  int count = 0;
  while (((cells[0] | cells[1] | cells[2]) >> count & 1) == 0)
    count++;
  return count;
}

static PetscErrorCode name_sides(const CaseMesh *settings, CoarseMesh *mesh, int boundaries[6]) {
  PetscCall(PetscCalloc1(6, &mesh->boundary_names));
  for (int face = 0; face < 6; face++) {
    boundaries[face] = settings->periodic[face / 2] ? NO_BOUNDARY : mesh->boundary_count++;
    if (boundaries[face] != NO_BOUNDARY)
      PetscCall(PetscStrallocpy(SIDE_NAMES[face], &mesh->boundary_names[boundaries[face]]));
  }
  return 0;
}

static void place_tree(const CaseMesh *settings, const int counts[3], const int boundaries[6],
                       CoarseMesh *mesh, int32_t tree) {
  const p8est_connectivity_t *brick = mesh->connectivity;
  const double *position = &brick->vertices[(size_t)3 * brick->tree_to_vertex[(size_t)8 * tree]];
  TreeGeometry *geometry = &mesh->geometry->trees[tree];
  geometry->is_box = true;
  geometry->label =
      1 + (int64_t)(position[0] + counts[0] * (position[1] + counts[1] * position[2]));
  for (int axis = 0; axis < 3; axis++) {
    const double min = settings->min[axis], max = settings->max[axis];
    double ends[2];
    for (int side = 0; side < 2; side++) {
      const int plane = (int)position[axis] + side, face = 2 * axis + side;
      ends[side] = plane == counts[axis] ? max : min + (max - min) * plane / counts[axis];
      mesh->face_boundary[tree][face] =
          plane == side * counts[axis] ? boundaries[face] : NO_BOUNDARY;
    }
    for (int corner = 0; corner < 8; corner++)
      geometry->corners[corner][axis] = ends[corner >> axis & 1];
  }
}

PetscErrorCode box_create(const CaseMesh *settings, CoarseMesh **mesh) {
  const char *place = settings->place ? settings->place : "mesh";
  for (int axis = 0; axis < 3; axis++)
    if (settings->cells[axis] < 1 || !(settings->max[axis] > settings->min[axis]))
      return error_raise(ERROR_INPUT, "%s: the box needs max > min and at least one cell along %c",
                         place, 'x' + axis);
  const int depth = common_factors_of_two(settings->cells);
  double tree_count = 1;
  for (int axis = 0; axis < 3; axis++)
    tree_count *= (double)(settings->cells[axis] >> depth);
  if (tree_count > MAX_TREES)
    return error_raise(ERROR_INPUT,
                       "%s: the box needs %.3g trees, and the limit is %d; choose cell counts that "
                       "a higher power of two divides",
                       place, tree_count, MAX_TREES);

  int counts[3], boundaries[6];
  for (int axis = 0; axis < 3; axis++)
    counts[axis] = (int)(settings->cells[axis] >> depth);
  PetscCall(coarse_mesh_allocate((int32_t)tree_count, mesh));
  (*mesh)->depth = depth;
  (*mesh)->connectivity =
      p8est_connectivity_new_brick(counts[0], counts[1], counts[2], settings->periodic[0],
                                   settings->periodic[1], settings->periodic[2]);
  PetscCall(name_sides(settings, *mesh, boundaries));
  for (int32_t tree = 0; tree < (*mesh)->tree_count; tree++)
    place_tree(settings, counts, boundaries, *mesh, tree);
  return 0;
}
