/* New nodes between those of a file. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_MIDDLES_H
#define OCTAFLOW_GEOMETRY_CELLS_MIDDLES_H

#include "formats/hex_mesh.h"

typedef struct {
  HexMesh *cells;
  size_t listed_count; /* so many of its group nodes were there at the start; sorted by node */
} Middles;

Middles middles_start(HexMesh *cells);

/* Adds a node between these corners, which were there at the start. It is periodic, or in a node
 * set, if they all are. */
int32_t middles_add(const Middles *middles, int count, const int32_t *corners,
                    const double point[3]);

/* The same for both orders. */
static inline int64_t node_pair_key(int32_t node, int32_t other) {
  return (int64_t)PetscMin(node, other) * ((int64_t)1 << 32) + PetscMax(node, other);
}

#endif
