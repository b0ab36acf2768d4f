/* The transported scalars on one mesh. Each obeys dc/dt + u.grad c = diffusivity Laplace c +
 * source. rates.h evaluates the explicit terms, and advance.h takes the step. Calls that return a
 * code are collective. */
#ifndef OCTAFLOW_FLOW_SCALARS_SCALARS_H
#define OCTAFLOW_FLOW_SCALARS_SCALARS_H

#include "flow/fields.h"
#include "flow/operators.h"
#include "flow/scalars/dilution.h"
#include "flow/scalars/limiter.h"
#include "flow/scalars/through_flow.h"
#include "flow/scalars/wall_flux.h"

typedef struct {
  const CaseScalar *settings; /* borrowed, like the next two */
  ScalarFields *fields;
  ScalarStatus *status;
  ScalarConditions conditions;
  double largest_eigenvalue; /* of K over the mass, where this scalar is free */
  double *source;            /* NULL if there is none */
  double source_time;        /* NaN before it is evaluated */
  double *gains;             /* what the equation would add to each fixed node in unit time */
  double *carried;           /* by patch: this rank's part of what leaves with the fluid */
  MomentumSolver *solver;    /* made by the first implicit step */
  double *shares;            /* see cells.h; made on demand */
  WallFlux wall_flux;
} Scalar;

/* What a scalar's sweep has measured; see rates.c. */
enum { TALLY_SUMS = 5 };
typedef struct {
  Lanes sums[TALLY_SUMS], low, high;
  double origin;
  const Scalar *scalar;
  Dilution *dilution;
  bool measures_change;
} ScalarTally;

/* Borrows the parts in the first group. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Boundary *boundary;
  const Clock *clock;
  Fields *fields;
  FlowStatus *status;

  int count;
  Scalar items[CASE_MAX_SCALARS];
  FaceTable table;
  BodyCells body_cells;
  ThroughFlow through_flow;
  Dilution dilution;
  ScalarTally tally; /* of the last sweep */
} Scalars;

/* Makes what depends on the mesh. Destroy it after a failure too. */
PetscErrorCode scalars_create(Scalars *scalars);
void scalars_destroy(Scalars *scalars);

/* Gives one scalar its initial values, at the clock's time. */
PetscErrorCode scalars_begin(Scalars *scalars, int index);

/* Gives it the value at which it has no buoyancy. */
void scalars_set_neutral(Scalars *scalars, int index);

/* Brings the source and the boundary's values to this time, and widens the bounds by them. */
PetscErrorCode scalar_set_time(Scalar *scalar, double time);

/* What leaves through each patch, and then each body, in unit time, diffused and carried. `step` is
 * about the size of the coming one. Until the next step, wall_flux_on_face then has the diffused
 * part node by node.
 */
PetscErrorCode scalar_sum_fluxes(Scalar *scalar, double step, double *fluxes);

#endif
