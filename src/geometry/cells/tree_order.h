/* The order of the trees, which the partition follows. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_TREE_ORDER_H
#define OCTAFLOW_GEOMETRY_CELLS_TREE_ORDER_H

#include "formats/hex_mesh.h"

/* Lists the cells by recursive bisection: the first count / 2 of a run lie on one side of a cut
 * across its longest extent. The result does not depend on how the cells were numbered. */
PetscErrorCode tree_order_find(const HexMesh *cells, int32_t *order);

#endif
