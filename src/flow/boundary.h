/* The boundary conditions, node by node. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_H
#define OCTAFLOW_FLOW_BOUNDARY_H

#include "flow/faces.h"

/* Nodes in runs of one patch, so that an expression is evaluated on many at once. */
typedef struct {
  int32_t count, *nodes;
  int32_t *patch_starts;
  Vector3 *points;
  Vector3 *normals;  /* the integral of the node's function times the outward normal */
  double *values[3]; /* the velocity; for outflow nodes only the first, the pressure */
} NodeList;

typedef struct {
  int32_t node;
  Vector3 keep[3]; /* projects onto the directions along the walls */
} SlipNode;

typedef struct {
  const Space *space;
  const Patches *patches;
  Faces faces;
  NodeList prescribed, outflow; /* all nodes of outflow faces are in the second list */
  int32_t slip_count;
  SlipNode *slip;
  double *fluxes;       /* out through the prescribed nodes' share of the faces */
  double *patch_fluxes; /* this rank's part, of the velocity patches only */
  double pressure_lag;  /* by how much the outflow's pressure is taken earlier than the velocity */
  bool is_closed, depends_on_time;
} Boundary;

/* Collective. The values are set by boundary_update. */
PetscErrorCode boundary_create(const Space *space, const Patches *patches, Boundary *boundary);
void boundary_destroy(Boundary *boundary);

/* Collective. Evaluates the conditions at `time` and imposes them on the velocity. A net flux into
 * a closed domain is an ERROR_INPUT. `work` is a field. */
PetscErrorCode boundary_update(Boundary *boundary, double time, double *const velocity[3],
                               double *work);

/* Sets the prescribed velocities, and removes the flow through slip walls. */
void boundary_impose(const Boundary *boundary, double *const velocity[3]);

/* The same for a change of velocity, which is zero where the velocity is prescribed. */
void boundary_constrain(const void *boundary, double *const change[3]);

void boundary_impose_pressure(const Boundary *boundary, double *pressure);

/* Not collective. The prescribed velocities at `time`, one array for each component. */
PetscErrorCode boundary_evaluate(const Boundary *boundary, double time, double *const values[3]);

#endif
