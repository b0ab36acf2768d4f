/* The shapes of a space's leaves. */
#ifndef OCTAFLOW_FEM_GEOMETRY_H
#define OCTAFLOW_FEM_GEOMETRY_H

#include "fem/space.h"

/* Collective. Fills in the batches' shapes and the space's stretch. A cell that is turned inside
 * out is an ERROR_INPUT. `old` may be NULL. */
PetscErrorCode geometry_build(const Space *old, Space *space);

void geometry_node_point(const Space *space, int32_t leaf, int node, double point[3]);

/* Where a node of the leaf's parent lies, in the coordinates of the leaf's unit cube. */
void geometry_parent_reference(const Level *level, Hanging hanging, int node, double reference[3]);

#endif
