/* A forest from its list of leaves. */
#ifndef OCTAFLOW_FOREST_FOREST_RESTORE_H
#define OCTAFLOW_FOREST_FOREST_RESTORE_H

#include "forest/forest.h"

/* Collective. Rebuilds a stored forest. The ranks pass consecutive runs of its leaves, which are
 * then partitioned as the stored one would be: see first_leaf and leaf_count for the result. */
PetscErrorCode forest_from_leaves(MPI_Comm comm, const CoarseMesh *mesh, const Case *settings,
                                  int degree, int block, int32_t count, const Leaf *leaves,
                                  Forest **forest);

#endif
