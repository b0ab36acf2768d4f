/* A patch as a surface for output. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_PATCH_SURFACE_H
#define OCTAFLOW_FLOW_BOUNDARY_PATCH_SURFACE_H

#include "flow/boundary/traction.h"
#include "flow/scalars/scalars.h"
#include "flow/surface_mesh.h"

/* The present flow or its mean. The traction and the scalars' wall fluxes must belong to the same.
 */
typedef struct {
  const Traction *traction;
  double *const *velocity;
  const double *pressure;
  const Scalars *scalars;
  bool is_mean;
  bool has_samples; /* false for a mean over no time */
} SurfaceFlow;

/* Not collective. The points' order depends on the mesh alone. */
PetscErrorCode patch_surface_add(const SurfaceFlow *flow, int patch, int surface,
                                 SurfaceMesh *mesh);

#endif
