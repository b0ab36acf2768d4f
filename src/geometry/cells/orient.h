/* From one cell to one tree. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_ORIENT_H
#define OCTAFLOW_GEOMETRY_CELLS_ORIENT_H

#include "formats/hex_mesh.h"
#include "geometry/tree_map.h"

/* Renumbers the cell so that it is right-handed with its axes as near to x, y and z as they can
 * be, whatever its numbering was. Refuses a collapsed cell. */
PetscErrorCode orient_cell(const HexMesh *cells, const Cell *cell, TreeGeometry *tree,
                           int32_t corner_nodes[8], bool *was_left_handed);

PetscErrorCode orient_refuse_tangled(const TreeGeometry *tree);

#endif
