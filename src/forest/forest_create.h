/* The forest that a case asks for: its block size, its uniform level and its regions. */
#ifndef OCTAFLOW_FOREST_FOREST_CREATE_H
#define OCTAFLOW_FOREST_FOREST_CREATE_H

#include "forest/forest.h"

/* The case's block size, or the automatic one. It does not depend on the number of ranks. */
PetscErrorCode forest_choose_block(const CoarseMesh *mesh, const Case *settings, int *block);

/* Collective. The uniform forest with the case's regions refined, balanced and partitioned. */
PetscErrorCode forest_create(MPI_Comm comm, const CoarseMesh *mesh, const Case *settings,
                             Forest **forest);

/* Whether a region wants the leaf finer: it holds one of its cells' centres, or a face of it. The
 * same for the wall of a body. A leaf within a body is left as it is. */
PetscErrorCode forest_regions_split(const Forest *forest, const CaseMesh *settings,
                                    const Leaf *leaf, bool *splits);

#endif
