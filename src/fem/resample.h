/* Evaluates the polynomials of one block at the nodes of another. */
#ifndef OCTAFLOW_FEM_RESAMPLE_H
#define OCTAFLOW_FEM_RESAMPLE_H

#include "fem/basis.h"
#include "forest/forest.h"

typedef struct {
  const Basis *basis;
  int block;
} BlockShape;

/* Along one axis. It reaches the target's nodes from `first` to before `end`. */
typedef struct {
  int source_side, target_side, width, first, end;
  int starts[MAX_BLOCK + 1];
  double weights[MAX_BLOCK + 1][MAX_LINE_NODES];
} LineMap;

/* The place x of the target's unit interval is offset + scale * x of the source's. */
LineMap resample_line(BlockShape source, BlockShape target, double offset, double scale);

/* Writes the nodes that all three maps reach. */
void resample_block(const LineMap *const maps[3], const double *source, double *target);

#endif
