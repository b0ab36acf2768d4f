/* A body's wall as a surface for output. */
#ifndef OCTAFLOW_FLOW_BODIES_BODY_SURFACE_H
#define OCTAFLOW_FLOW_BODIES_BODY_SURFACE_H

#include "flow/boundary/patch_surface.h"

/* Collective. The points' order depends on the mesh alone. A mean needs conditions that do not
 * depend on t. */
PetscErrorCode body_surface_add(const SurfaceFlow *flow, int body, int surface, SurfaceMesh *mesh);

#endif
