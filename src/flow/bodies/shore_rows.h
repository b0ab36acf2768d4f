/* Assembles the rows that shore.h describes. */
#ifndef OCTAFLOW_FLOW_BODIES_SHORE_ROWS_H
#define OCTAFLOW_FLOW_BODIES_SHORE_ROWS_H

#include "flow/bodies/solid.h"

/* This rank's part of a row for each node of the shore. Columns are places in the solid's list. */
typedef struct {
  int32_t *starts;
  List columns, weights; /* of int32_t and of ShoreWeights */
} ShoreRows;

typedef double ShoreWeights __attribute__((vector_size(4 * sizeof(double)), aligned(8)));

/* The wet rows have D_w and K_w. The first of each row's `masses` gets this rank's part of m_w. */
PetscErrorCode shore_rows_assemble(const Solid *solid, ShoreRows *wet, ShoreRows *dry,
                                   ShoreWeights *masses);
void shore_rows_destroy(ShoreRows *rows);

#endif
