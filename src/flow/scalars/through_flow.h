/* What the fluid carries through the velocity boundaries and the outflows. */
#ifndef OCTAFLOW_FLOW_SCALARS_THROUGH_FLOW_H
#define OCTAFLOW_FLOW_SCALARS_THROUGH_FLOW_H

#include "flow/scalars/conditions.h"

/* Of one patch, over all ranks. */
typedef struct {
  double leaving, entering; /* volumes in unit time */
  double speed;             /* its integral over the faces that the fluid crosses */
} PatchFlow;

typedef struct {
  const FaceTable *table;
  bool is_known, has_flow; /* the second on any rank */
  int32_t face_count;
  const Face **faces;  /* those that the fluid may cross */
  double *face_fluxes; /* as in the table of faces */
  NodeSet open;
  double *node_fluxes;
  PatchFlow *patches;
  double *sliding_rates; /* by patch: the most cells crossed along it in unit time, on this rank */
  double *returning;     /* work space by patch */
} ThroughFlow;

/* Collective, as are all that return a code. */
PetscErrorCode through_flow_create(const FaceTable *table, ThroughFlow *flow);
void through_flow_destroy(ThroughFlow *flow);

PetscErrorCode through_flow_update(ThroughFlow *flow, double *const velocity[3]);

/* This rank's part of what the boundary does to one scalar's convection. */
typedef struct {
  double *by_patch;   /* the caller's array: what leaves with the fluid */
  double left_inside; /* what the operator takes from the total, if it conserves that */
  double volume;      /* the net flux out */
  double decay, rate; /* the fastest rates of draining a node and of crossing cells */
} Carriage;

/* Adds the boundary's terms to the scalar's rate. */
PetscErrorCode through_flow_carry(const ThroughFlow *flow, const ScalarConditions *conditions,
                                  double *const velocity[3], const double *values, double *rate,
                                  Carriage *carriage);

/* Not collective. Subtracts each node's flux out of the boundary. */
void through_flow_subtract_fluxes(const ThroughFlow *flow, double *field);

/* Not collective. An inlet without a value is an ERROR_INPUT. Of lesser backflow it warns, unless
 * the flag is set. */
PetscErrorCode through_flow_check_inlets(const ThroughFlow *flow,
                                         const ScalarConditions *conditions, double time,
                                         bool *has_warned);

#endif
