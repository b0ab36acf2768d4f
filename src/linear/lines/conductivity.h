/* How strongly the stiffness matrix couples the nodes along each axis of a leaf. A subcell is the
 * box between neighbouring nodes: at degree 1, a cell. */
#ifndef OCTAFLOW_LINEAR_LINES_CONDUCTIVITY_H
#define OCTAFLOW_LINEAR_LINES_CONDUCTIVITY_H

#include "fem/space.h"

/* Both are what a whole leaf would have, if it were everywhere like this subcell. */
typedef struct {
  float along[3]; /* the area across the axis over the length along it */
  float volume;
} Conductivity;

typedef struct {
  const Space *space;
  const Level *level;
  Conductivity *subcells; /* by leaf, x running fastest */
  double skew; /* on this rank: the largest cosine of an angle between two faces of one */
} Conductivities;

/* On the finest level. */
PetscErrorCode conductivities_create(const Space *space, Conductivities *conductivities);
void conductivities_destroy(Conductivities *conductivities);

/* To the next level. Means keep the couplings above those of a Galerkin product. */
void conductivities_coarsen(Conductivities *conductivities);

static inline const Conductivity *conductivity_at(const Conductivities *conductivities,
                                                  int32_t leaf, int x, int y, int z) {
  const size_t block = (size_t)conductivities->level->block;
  return conductivities->subcells + ((leaf * ALONG_Z(block) + z) * block + y) * block + x;
}

/* An element's axes, the most strongly coupled first. */
typedef struct {
  int axes[3];
  double couplings[3];
  double mass; /* in the same measure: its product with 1 / (viscosity step) compares with them */
  bool ends_across_slab; /* then, as in 2D, nothing varies along the weakest */
} RankedAxes;

/* For the element whose first subcell is given. */
RankedAxes conductivities_rank(const Conductivities *conductivities, int32_t leaf,
                               const int first[3]);

#endif
