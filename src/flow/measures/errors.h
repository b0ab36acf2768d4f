/* Norms of the difference from an exact solution, by Gauss points: 2 along an edge of an element of
 * degree 1, and otherwise 2 more than the degree. */
#ifndef OCTAFLOW_FLOW_MEASURES_ERRORS_H
#define OCTAFLOW_FLOW_MEASURES_ERRORS_H

#include "fem/space.h"
#include "flow/measures/exact_solution.h"
#include "flow/reports.h"

typedef struct {
  const Space *space;
  double *const *velocity;
  const double *pressure;
  double time;
  CompiledSolution compiled;
  const CaseFields *expressions; /* of the solution, if it is not compiled */
} Comparison;

/* Collective. The pressure's error is free of the mean. */
PetscErrorCode errors_measure(const Comparison *comparison, FlowErrors *errors);

#endif
