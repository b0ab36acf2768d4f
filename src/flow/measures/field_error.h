/* How far one field of any degree is from an expression, in the cells that no body touches. */
#ifndef OCTAFLOW_FLOW_MEASURES_FIELD_ERROR_H
#define OCTAFLOW_FLOW_MEASURES_FIELD_ERROR_H

#include "fem/space.h"

/* Integrals of squares of the difference. */
typedef struct {
  double whole;
  double about_means; /* of the mesh's parts */
  double gradient;    /* if asked for */
} SquaredError;

/* Collective. */
PetscErrorCode field_error_measure(const Space *space, const double *field, const Expression *exact,
                                   double time, bool wants_gradient, SquaredError *error);

#endif
