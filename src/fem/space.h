/* The continuous functions on a forest that are polynomials of the forest's degree in each element.
 *
 * A field is an array of `size` doubles in an order of the space's own. It holds the nodes shared
 * with other ranks too, with equal values on all of them, and no hanging nodes. Read and write it
 * leaf by leaf: a leaf has (block + 1)^DIM values, x running fastest, hanging nodes included. */
#ifndef OCTAFLOW_FEM_SPACE_H
#define OCTAFLOW_FEM_SPACE_H

#include "base/list.h"
#include "fem/layout/level.h"

typedef struct {
  MPI_Comm comm;
  const Forest *forest; /* borrowed */
  int block;
  int leaf_nodes; /* (block + 1)^DIM */
  int32_t size;
  int64_t global_node_count;
  double volume;
  double stretch; /* the largest ratio of two edges of a cell, a slab's thickness left out */
  Batches batches;
  int level_count;
  Level levels[MAX_LEVELS]; /* of block, block / 2, ... 1 intervals */
  double *owned_mass;       /* the lumped mass, in owned form */
  double *inverse_mass;
  int32_t part_count, *part_of_node; /* the second is NULL if the mesh is in one part */
  double *part_volumes, *part_sums;  /* the second is work space */

  /* Without immersed bodies these are the mass and the volume, and the rest is empty. */
  double *fluid_mass, fluid_volume; /* the first in owned form */
  double *fluid_share;              /* of each node's mass */
  double *distance;                 /* to the nearest wall; the nodes at 0 and below are solid */
  double *body_labels;              /* see immersed/distance.h */
  List cut_cells;                   /* see immersed/cut_cells.h */
} Space;

/* A field of zeros, to be released with free. */
PetscErrorCode space_new_field(const Space *space, double **field);

/* The positions of a leaf's nodes. Hanging nodes lie on the coarser neighbour's cell faces. */
void space_leaf_points(const Space *space, int32_t leaf, Vector3 *points);
void space_node_point(const Space *space, int32_t leaf, int node, double point[3]);

/* A field that is NULL reads as zero. */
void space_read_leaf(const Space *space, const double *field, int32_t leaf, double *values);

/* Write every leaf, then call space_share. */
void space_write_leaf(const Space *space, double *field, int32_t leaf, const double *values);

/* Copies the leaves that are the same in both spaces, before any others are written. `old_leaves`
 * has their places in the old forest, or NO_LEAF. It gets that too for a leaf that was not copied,
 * since some of its nodes have ceased to hang. */
void space_copy_leaves(const Space *old, int32_t *old_leaves, const Space *space, int count,
                       double *const *old_fields, double *const *fields);

/* Collective. Gives each shared node the value that its owner holds. */
void space_share(const Space *space, int count, double *const *fields);

/* The same for a vector or a tensor, which must turn at a sector's seam. It mends what sharing them
 * as scalars did. A symmetric tensor may name a field twice. */
void space_share_vector(const Space *space, double *const vector[3]);
void space_share_tensor(const Space *space, double *tensor[3][3]);

static inline bool space_is_sector(const Space *space) {
  return space->levels[0].seam.sector;
}

/* Collective. Sets the field to the expression's values at the nodes. */
PetscErrorCode space_interpolate(const Space *space, const Expression *expression, double time,
                                 double *field);
PetscErrorCode space_interpolate_vector(const Space *space, Expression *const expressions[3],
                                        double time, double *const vector[3]);

#endif
