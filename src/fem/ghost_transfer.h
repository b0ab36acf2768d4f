/* What level_transfer.h does at the homes of nodes, for the ghosts. Each rank has all the coarse
 * nodes that its ghosts are interpolated from, so this saves a halo exchange each way. */
#ifndef OCTAFLOW_FEM_GHOST_TRANSFER_H
#define OCTAFLOW_FEM_GHOST_TRANSFER_H

#include "base/list.h"
#include "fem/layout/level.h"

typedef struct {
  const Level *fine, *coarse;
  List weights;
} GhostTransfer;

PetscErrorCode ghost_transfer_create(const Level *fine, const Level *coarse,
                                     GhostTransfer *transfer);
void ghost_transfer_destroy(GhostTransfer *transfer);

/* Adds the interpolated values to all nodes. Their ghosts then agree to rounding only. */
void ghost_transfer_prolong_add(const GhostTransfer *transfer, const double *values, double *sums);

/* Collective. A fine node's value is the sum of its entries on all ranks. With `to_shares` a coarse
 * one's is too, and no message is sent. */
void ghost_transfer_restrict(const GhostTransfer *transfer, const double *shares, bool to_shares,
                             double *sums);

#endif
