/* A prism is a curved leaf that is extruded along z in layers of equal thickness,
 * as are those of a 2D mesh. Each of its operators is a product of a three-point one across the
 * layers and a nine-point one within them, which is stored once for all layers. */
#ifndef OCTAFLOW_FEM_KERNELS_PRISM_H
#define OCTAFLOW_FEM_KERNELS_PRISM_H

#include "fem/basis.h"
#include "fem/layout/batch.h"

/* Neighbour i of a node is (i % 3 - 1, i / 3 - 1) away. */
enum { SECTION_NEIGHBOURS = 9, SECTION_CENTRE = 4 };

/* Integrals over the cross-section, times a sixth of the layer's thickness. The symmetric ones
 * hold the node itself and the four neighbours that follow it. */
typedef struct {
  Lanes mass[SECTION_CENTRE + 1], stiffness[SECTION_CENTRE + 1];
} SymmetricRow;

typedef struct {
  Lanes along[2][SECTION_NEIGHBOURS];
} DerivativeRow;

/* Both kinds of rows have side + 1 rows of zeros before and after them. */
struct Prism {
  Lanes thickness;
  SymmetricRow *symmetric;
  DerivativeRow *derivatives;
};

/* Whether all leaves of a curved batch are so extruded, at any degree. */
bool prism_is_extruded(const Batch *batch, const Basis *basis, int block);

/* Gives the batch a prism if all its leaves are extruded. Release it with free. */
PetscErrorCode prism_detect(Batch *batch, int block);

#endif
