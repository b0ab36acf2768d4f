/* Fields for the user that the time step does not need. Each is made when first asked for. */
#ifndef OCTAFLOW_FLOW_MEASURES_DERIVED_H
#define OCTAFLOW_FLOW_MEASURES_DERIVED_H

#include "flow/fields.h"
#include "flow/operators.h"

/* Borrows the parts in the first group, and owns the rest. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Boundary *boundary;
  const Fields *fields;
  const Clock *clock;

  double *pressure, *vorticity[3], *q_criterion, *eddy_viscosity;
  bool knows_pressure, knows_vortices;
} Derived;

/* Call the first when the flow has changed, and the second when its mesh goes. */
void derived_forget(Derived *derived);
void derived_clear(Derived *derived);

/* Collective, as are all that follow. Each gives its components, valid until the flow changes. The
 * pressure is that at the present time, of mean zero in each closed part. */
PetscErrorCode derived_pressure(Derived *derived, const double **pressure);
PetscErrorCode derived_vorticity(Derived *derived, const double **vorticity);
PetscErrorCode derived_q_criterion(Derived *derived, const double **q_criterion);
PetscErrorCode derived_eddy_viscosity(Derived *derived, const double **viscosity);
PetscErrorCode derived_reynolds_stress(Derived *derived, const double **stress);
PetscErrorCode derived_distance(Derived *derived, const double **distance); /* to the bodies */

/* Not collective. The present pressure is the newest plus this times its last change. */
double derived_pressure_lead(const Derived *derived);

/* The vorticity and the Q-criterion, into fields of the caller's. */
void derived_fill_vortex_fields(const Derived *derived, double *const vorticity[3],
                                double *q_criterion);

#endif
