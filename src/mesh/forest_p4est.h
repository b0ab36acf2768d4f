/* What the forest's own files share. Nothing outside mesh/ includes this. */
#ifndef OCTAFLOW_MESH_FOREST_P4EST_H
#define OCTAFLOW_MESH_FOREST_P4EST_H

#include "mesh/forest.h"
#include <p8est_extended.h>

Leaf forest_leaf_of_quadrant(p4est_topidx_t tree, const p8est_quadrant_t *quadrant);
p8est_quadrant_t forest_quadrant_of_leaf(const Leaf *leaf);

/* The result points into the mesh, and must not be destroyed. */
p8est_connectivity_t forest_borrow_connectivity(const CoarseMesh *mesh);

/* The caller adds a p4est on the forest's connectivity, and calls forest_settle. */
PetscErrorCode forest_allocate(MPI_Comm comm, const CoarseMesh *mesh, int block, bool is_adaptive,
                               Forest **forest);

/* Collective. Partitions the p4est by cost, and lists this rank's leaves anew. */
PetscErrorCode forest_settle(Forest *forest);

#endif
