/* The stored stiffness stencils of curved leaves, one for each multigrid level. */
#ifndef OCTAFLOW_FEM_KERNELS_STENCIL_H
#define OCTAFLOW_FEM_KERNELS_STENCIL_H

#include "fem/layout/sweep.h"

/* The rows before a block's first, which the kernel reads as zeros. */
static inline int stencil_margin(int side) {
  return (DIM == 3) * side * side + side + 1;
}

PetscErrorCode stencil_allocate(Batch *batch, int block);

/* From the batch's points. A coarser level gets the Galerkin product, which cannot tangle as a
 * coarser geometry could. */
void stencil_assemble(Batch *batch, int block);

void stencil_copy_lane(const Batch *from, int from_lane, Batch *to, int to_lane, int block);

/* Kernels for any level. */
void stencil_stiffness(const Window *window, void *unused);
void stencil_bound(const Window *window, void *unused);

#endif
