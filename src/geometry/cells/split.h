/* Makes hexahedra, or in 2D quadrilaterals, of a mesh that has other cells too. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_SPLIT_H
#define OCTAFLOW_GEOMETRY_CELLS_SPLIT_H

#include "case/case.h"
#include "formats/hex_mesh.h"

/* Cuts every cell through the middles of its edges and faces, into one child at each corner. Cells
 * then still meet face to face. The children have their parent's label, and together its exact map.
 * Listed faces, node sets and periodic nodes follow. `counts` gets the cells of each kind that were
 * split; a mesh that needs no splitting stays as it is. */
PetscErrorCode split_cells(HexMesh *cells, int shape_count, const CaseShape *shapes,
                           int32_t counts[CELL_KIND_COUNT]);

/* The cells that there will be, whether or not they need splitting. */
int64_t split_count_results(const HexMesh *cells);

/* Says what was split, if anything, and what that costs. */
void split_report(const int32_t counts[CELL_KIND_COUNT], int32_t children);

#endif
