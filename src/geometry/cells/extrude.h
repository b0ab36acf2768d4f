/* Turns a 2D mesh into a slab one cell thick. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_EXTRUDE_H
#define OCTAFLOW_GEOMETRY_CELLS_EXTRUDE_H

#include "formats/hex_mesh.h"

#define SLAB_SIDES_NAME "slab_sides"

/* Quadrilaterals become cells and lines become faces. The slab is centred on their plane. Its
 * thickness is 1, 2 or 5 times a power of ten, and no less than the longest edge. */
PetscErrorCode extrude_to_slab(HexMesh *cells, double *thickness);

#endif
