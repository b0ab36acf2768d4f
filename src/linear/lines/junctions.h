/* What remains of a network once its chains are eliminated, as one PETSc matrix over all ranks. */
#ifndef OCTAFLOW_LINEAR_LINES_JUNCTIONS_H
#define OCTAFLOW_LINEAR_LINES_JUNCTIONS_H

#include "linear/lines/graph.h"
#include <petscpc.h>

typedef struct {
  const Level *level;
  int32_t count, *vertices;
  bool *is_owned; /* neither hanging nor a ghost, and so a row of the matrix */
  double *values; /* one for each, after one for NO_JUNCTION */
  Mat spread;     /* from the rows to the values */
  Vec local, b, x;
  PC solver; /* NULL if no rank has a junction */
} Junctions;

/* All calls are collective. PETSc's options reach the solver under the prefix. */
PetscErrorCode junctions_create(const Level *level, const Graph *graph, const double *ground,
                                const char *prefix, Junctions *junctions);
void junctions_destroy(Junctions *junctions);

/* Takes the right-hand sides from a field, and returns them for the chains to add to. */
double *junctions_load(const Junctions *junctions, const double *b);

/* Replaces them by the solution, and adds factor times that to x, ghosts included. */
PetscErrorCode junctions_solve(const Junctions *junctions, double factor, double *x);

#endif
