/* Spaces of any degree on four trees, with hanging faces and edges. Failures end the test. */
#ifndef OCTAFLOW_TESTS_GRID_SPACES_H
#define OCTAFLOW_TESTS_GRID_SPACES_H

#include "support/mapped_grid.h"
#include "support/meshes.h"

/* The trees of the two bent kinds are turned against each other. */
typedef enum {
  GRID_BOX,
  GRID_PERIODIC_BOX,
  GRID_BENT,
  GRID_PERIODIC_BENT,
  GRID_EXTRUDED,
  GRID_KINDS,
  GRID_GRADED = GRID_KINDS /* no mapped grid: its map is linear in each cell of the last one made */
} GridKind;

/* Its map is quadratic along each axis, and the sum of a linear and a periodic part. */
const MappedGrid *grid_of_kind(GridKind kind);

/* Three of the trees are split. With `is_deeper`, so is one of their children. */
TestSpace grid_space_create(GridKind kind, int degree, int leaf_cells, bool is_deeper);

/* Each pair of a degree above 1 and the cells along a leaf, the smaller blocks first. */
enum { SMALL_LEAF_KINDS = 6, LEAF_KINDS = 9 };
extern const struct LeafKind { int degree, cells; } LEAF_KIND[LEAF_KINDS];

/* Both are to be released with free. The first is in owned form. */
double *level_random_field(const Level *level, unsigned seed);
double *level_field_of(const Space *space, const Level *level, double (*function)(const Vector3));

/* Collective. */
double level_dot(const Level *level, const double *owned, const double *other);

#endif
