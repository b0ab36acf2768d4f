/* A cap is a tetrahedron with all three edges of a corner in one smooth wall. Once the wall is
 * curved that corner is flat, wherever the inner nodes go. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_CAPS_H
#define OCTAFLOW_GEOMETRY_CELLS_CAPS_H

#include "case/case.h"
#include "formats/hex_mesh.h"

/* Halves the tetrahedra around an inner edge of each cap, which gives that corner an edge that can
 * leave the wall. The walls are those that the file curves, and those that have shapes. */
PetscErrorCode caps_halve(HexMesh *cells, int shape_count, const CaseShape *shapes);

#endif
