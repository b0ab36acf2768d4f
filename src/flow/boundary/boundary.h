/* The boundary conditions, node by node. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_BOUNDARY_H
#define OCTAFLOW_FLOW_BOUNDARY_BOUNDARY_H

#include "flow/bodies/immersion.h"
#include "flow/boundary/openings.h"
#include "flow/boundary/outflow.h"
#include "flow/boundary/slip.h"

typedef struct {
  const Space *space;
  const Patches *patches;
  Faces faces;
  NodeList prescribed;
  Outflow outflow;
  Slip slip;
  Openings openings;
  Immersion *immersion;       /* NULL without bodies */
  Lanes (*free_sides)[SIDES]; /* as MomentumTerms has them; NULL at degree 1 */
  double *fluxes;             /* out through the prescribed nodes' share of the faces */
  double *patch_fluxes;       /* this rank's part, of the velocity patches only */
  double pressure_lag; /* by how much the outflow's pressure is taken earlier than the velocity */
  double largest_flux; /* so far, in both directions through the closed parts */
  bool is_closed, depends_on_time;
  bool keeps_given_values; /* at the nodes, whatever flux they then deliver, as in the paper */
} Boundary;

/* Collective. The values are set by boundary_update. The boundary must stay where it is. */
PetscErrorCode boundary_create(const Space *space, const Patches *patches, Boundary *boundary);
void boundary_destroy(Boundary *boundary);

/* Collective. Evaluates the conditions at `time` and imposes them on the velocity. A net flux into
 * a closed part is an ERROR_INPUT. `work` is a field. */
PetscErrorCode boundary_update(Boundary *boundary, double time, double *const velocity[3],
                               double *work);

/* Sets the prescribed velocities and the bodies', and removes the flow through slip walls. */
void boundary_impose(const Boundary *boundary, double *const velocity[3]);

/* The same for a change of velocity, which is zero where the velocity is prescribed. */
void boundary_constrain(const Boundary *boundary, double *const change[3]);

/* Not collective. The given velocities at the prescribed nodes at `time`, one array for each
 * component. */
PetscErrorCode boundary_evaluate(const Boundary *boundary, double time, double *const values[3]);

#endif
