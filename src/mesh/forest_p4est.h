/* What the forest's own files share. Nothing outside mesh/ includes this. */
#ifndef OCTAFLOW_MESH_FOREST_P4EST_H
#define OCTAFLOW_MESH_FOREST_P4EST_H

#include "mesh/forest.h"
#include <p8est_extended.h>

Leaf forest_leaf_of_quadrant(p4est_topidx_t tree, const p8est_quadrant_t *quadrant);
p8est_quadrant_t forest_quadrant_of_leaf(const Leaf *leaf);

/* Takes the p4est over. Call forest_settle before the leaves are read. */
PetscErrorCode forest_wrap(MPI_Comm comm, const CoarseMesh *mesh, int block, bool is_adaptive,
                           p8est_t *p4est, Forest **forest);

/* Collective. Partitions the p4est by cost, and lists this rank's leaves anew. */
PetscErrorCode forest_settle(Forest *forest);

#endif
