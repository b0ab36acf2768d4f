/* The steps from a list of cells to a coarse mesh. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_FROM_CELLS_H
#define OCTAFLOW_GEOMETRY_CELLS_FROM_CELLS_H

#include "formats/hex_mesh.h"
#include "geometry/coarse_mesh.h"

/* Mends, checks, orders and connects the cells, and uses them up. Of the
 * settings, which may be NULL, it uses `refine`, the scale, the periods, the shapes, and `file` for
 * messages. */
PetscErrorCode coarse_mesh_from_cells(HexMesh *cells, const CaseMesh *settings, CoarseMesh **mesh);

#endif
