/* The shapes of all trees in a third of the room, and without pointers, so that ranks can share
 * them. Neighbours share their corners. Private to this folder. */
#ifndef OCTAFLOW_GEOMETRY_PACKED_TREES_H
#define OCTAFLOW_GEOMETRY_PACKED_TREES_H

#include "base/list.h"
#include "geometry/tree_map.h"

enum { PACKED_TREES, PACKED_CORNERS, PACKED_DETAILS, PACKED_NUMBERS, PACKED_BENDS, PACKED_LISTS };

/* Makes the lists, which the caller resets. */
void packing_start(List lists[PACKED_LISTS]);

/* Adds these to the trees that the lists hold. */
void trees_pack(int32_t count, const TreeGeometry *trees, List lists[PACKED_LISTS]);

/* From the items of those lists, into which the tree then points. */
void tree_unpack(void *const packed[PACKED_LISTS], int32_t index, TreeGeometry *tree);

#endif
