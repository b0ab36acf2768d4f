/* The implicit solves' preconditioner on stretched cells: for each component of the velocity, the
 * network of shift M + K. All calls are collective. */
#ifndef OCTAFLOW_LINEAR_VISCOUS_LINES_H
#define OCTAFLOW_LINEAR_VISCOUS_LINES_H

#include "linear/lines/line_solver.h"

/* Removes from a change of the velocity what the boundaries forbid. */
typedef void (*Constraint)(const void *context, double *const vector[3]);

typedef struct {
  Conductivities conductivities;
  int count; /* of components */
  double shift;
  LineSolver *components[3]; /* those with the same fixed nodes share one */
} ViscousLines;

PetscErrorCode viscous_lines_create(const Space *space, int count, ViscousLines *lines);
void viscous_lines_destroy(ViscousLines *lines);

/* The shift is 1 / (viscosity step). The constraint must always be the same. */
PetscErrorCode viscous_lines_update(ViscousLines *lines, double shift, Constraint constrain,
                                    const void *context);

#endif
