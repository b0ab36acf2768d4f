/* The force and the torque on each body: the momentum that the steps take out of the fluid there.
 */
#ifndef OCTAFLOW_FLOW_BODIES_BODY_LOADS_H
#define OCTAFLOW_FLOW_BODIES_BODY_LOADS_H

#include "fem/kernels/terms.h"
#include "flow/bodies/immersion.h"
#include "flow/boundary/faces.h"
#include "flow/reports.h"

typedef struct BandWeights BandWeights;

/* Start from {0}, and clear it when the mesh goes. */
typedef struct {
  BandWeights *weights;
} BodyLoads;

void body_loads_clear(BodyLoads *loads);

typedef struct {
  Immersion *immersion;
  const Faces *faces;
  ConvectionForm form;
  double *const *velocity, *const *force; /* the force's components may be NULL */
  const double *pressure;
} LoadedFlow;

/* Collective. Fills a load for each body. */
PetscErrorCode body_loads_sum(BodyLoads *loads, const LoadedFlow *flow, FlowLoad *of_bodies);

#endif
