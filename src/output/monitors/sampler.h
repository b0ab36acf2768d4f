/* Reads the flow at fixed points, which it finds again whenever the mesh has changed. */
#ifndef OCTAFLOW_OUTPUT_MONITORS_SAMPLER_H
#define OCTAFLOW_OUTPUT_MONITORS_SAMPLER_H

#include "flow/flow.h"

enum { SAMPLE_SCALARS = 4 }; /* they follow the velocity and the pressure */

typedef struct SamplerSite SamplerSite;

typedef struct {
  int count, width; /* of the points, and of the values at each */
  Vector3 *points;  /* for the caller to fill in before the first use */
  bool *is_inside;  /* of the mesh, or just outside a curved wall */
  double *values;   /* on all ranks; NaN outside */
  SamplerSite *sites;
  bool is_located;
  int64_t mesh_version;
} Sampler;

PetscErrorCode sampler_allocate(Sampler *sampler, const Flow *flow, int count);
void sampler_clear(Sampler *sampler);

static inline double *sampler_values(const Sampler *sampler, int point) {
  return sampler->values + (ptrdiff_t)point * sampler->width;
}

/* Collective. Updates `is_inside`. */
PetscErrorCode sampler_locate(Sampler *sampler, const Flow *flow);

/* Collective. Updates `is_inside` and `values`. */
PetscErrorCode sampler_read(Sampler *sampler, Flow *flow);

#endif
