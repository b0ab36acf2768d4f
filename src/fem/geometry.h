/* The shapes of a space's leaves. */
#ifndef OCTAFLOW_FEM_GEOMETRY_H
#define OCTAFLOW_FEM_GEOMETRY_H

#include "fem/space.h"

/* Collective. Fills in the batches' shapes and the space's stretch. A cell that is turned inside
 * out is an ERROR_INPUT. `old` may be NULL. */
PetscErrorCode geometry_build(const Space *old, Space *space);

#endif
