#include "linear/lines/conductivity.h"

#include "base/points.h"

/* From the mean edges. Skew couples the axes too, which a larger diagonal covers, by Gershgorin's
 * theorem. `widths` are the subcell's in the leaf's unit cube. */
static Conductivity measure_subcell(Vector3 *first, int side, const double widths[3],
                                    double *skew) {
  const ptrdiff_t strides[3] = {1, side, DIM == 3 ? (ptrdiff_t)side * side : 0};
  Vector3 tangents[3] = {[2] = {0, 0, 1}}, normals[3];
  for (int axis = 0; axis < DIM; axis++) {
    const ptrdiff_t a = strides[(axis + 1) % 3], b = strides[(axis + 2) % 3];
    Vector3 *last = first + strides[axis];
    const double scale = 0.25 / widths[axis];
    for (int j = 0; j < 3; j++)
      tangents[axis][j] = scale * ((last[0][j] - first[0][j]) + (last[a][j] - first[a][j]) +
                                   (last[b][j] - first[b][j]) + (last[a + b][j] - first[a + b][j]));
  }
  double areas[3];
  for (int axis = 0; axis < 3; axis++) {
    vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], normals[axis]);
    areas[axis] = vector3_norm(normals[axis]);
  }
  const double volume = fabs(vector3_dot(tangents[0], normals[0]));
  double cosines[3];
  for (int a = 0, b = 1; a < 3; a++, b = (b + 1) % 3) {
    cosines[a] = fabs(vector3_dot(normals[a], normals[b])) / (areas[a] * areas[b]);
    *skew = PetscMax(*skew, cosines[a]);
  }
  Conductivity found = {.volume = (float)volume};
  for (int axis = 0; axis < DIM; axis++)
    found.along[axis] =
        (float)(areas[axis] * areas[axis] / volume * (1 + cosines[axis] + cosines[(axis + 2) % 3]));
  return found;
}

PetscErrorCode conductivities_create(const Space *space, Conductivities *conductivities) {
  const Level *level = &space->levels[0];
  const int block = level->block, side = level->side;
  *conductivities = (Conductivities){.space = space, .level = level};
  PetscCall(
      PetscMalloc1((size_t)space->forest->leaf_count * IN_BLOCK(block), &conductivities->subcells));
  double widths[MAX_BLOCK];
  for (int i = 0; i < block; i++)
    widths[i] = level_place(level, i + 1) - level_place(level, i);
  Vector3 *points;
  PetscCall(PetscMalloc1(space->leaf_nodes, &points));
  Conductivity *subcell = conductivities->subcells;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_leaf_points(space, leaf, points);
    for (int z = 0; z < ALONG_Z(block); z++)
      for (int y = 0; y < block; y++)
        for (int x = 0; x < block; x++)
          *subcell++ =
              measure_subcell(&points[x + side * (y + side * z)], side,
                              (double[]){widths[x], widths[y], widths[z]}, &conductivities->skew);
  }
  return PetscFree(points);
}

void conductivities_destroy(Conductivities *conductivities) {
  (void)PetscFree(conductivities->subcells);
}

static Conductivity mean_of_cube(const Conductivities *conductivities, int32_t leaf,
                                 const int first[3], int edge) {
  const float share = 1.0F / (float)(IN_BLOCK(edge));
  Conductivity mean = {0};
  for (int z = first[2]; z < first[2] + ALONG_Z(edge); z++)
    for (int y = first[1]; y < first[1] + edge; y++)
      for (int x = first[0]; x < first[0] + edge; x++) {
        const Conductivity *part = conductivity_at(conductivities, leaf, x, y, z);
        for (int axis = 0; axis < 3; axis++)
          mean.along[axis] += share * part->along[axis];
        mean.volume += share * part->volume;
      }
  return mean;
}

/* In place: the writing never overtakes the reading. */
void conductivities_coarsen(Conductivities *conductivities) {
  const int block = conductivities->level->block;
  Conductivity *coarse = conductivities->subcells;
  for (int32_t leaf = 0; leaf < conductivities->space->forest->leaf_count; leaf++)
    for (int z = 0; z < ALONG_Z(block); z += 2)
      for (int y = 0; y < block; y += 2)
        for (int x = 0; x < block; x += 2)
          *coarse++ = mean_of_cube(conductivities, leaf, (int[]){x, y, z}, 2);
  conductivities->level++;
}

RankedAxes conductivities_rank(const Conductivities *conductivities, int32_t leaf,
                               const int first[3]) {
  const Level *level = conductivities->level;
  const Forest *forest = conductivities->space->forest;
  const int degree = level->basis->degree;
  const Conductivity mean =
      degree > 1 ? mean_of_cube(conductivities, leaf, first, degree)
                 : *conductivity_at(conductivities, leaf, first[0], first[1], first[2]);
  const float *along = mean.along;
  const int lead = along[1] > along[0], strongest = along[2] > along[lead] ? 2 : lead;
  const int weakest = along[2] > along[!lead] ? !lead : 2, middle = 3 - strongest - weakest;
  return (RankedAxes){
      {strongest, middle, weakest},
      {along[strongest], along[middle], along[weakest]},
      (double)mean.volume / (level->block * level->block),
      DIM == 2 || weakest == coarse_mesh_slab_axis(forest->mesh, forest->leaves[leaf].tree)};
}
