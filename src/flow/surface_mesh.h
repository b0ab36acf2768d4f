/* This rank's part of some surfaces, with what the flow does to them. A boundary or a body adds its
 * own points and facets. */
#ifndef OCTAFLOW_FLOW_SURFACE_MESH_H
#define OCTAFLOW_FLOW_SURFACE_MESH_H

#include "base/list.h"
#include "case/case.h"
#include "forest/dimension.h"

/* The force on a surface is the sum of area (pressure normal + shear). */
typedef struct {
  Vector3 position;
  double area;    /* that the point stands for */
  Vector3 normal; /* out of the fluid */
  double height;  /* of the next node above the surface */
  double pressure;
  Vector3 shear;                                              /* along the surface */
  double scalars[CASE_MAX_SCALARS], fluxes[CASE_MAX_SCALARS]; /* what diffuses out of the fluid */
} SurfacePoint;

typedef struct {
  int32_t corners[CORNERS / 2]; /* in turn around it; a triangle repeats its last */
  int32_t surface;              /* its place in output.surfaces */
} SurfaceFacet;

typedef struct {
  List points, facets;
} SurfaceMesh;

static inline SurfaceMesh surface_mesh_create(void) {
  return (SurfaceMesh){LIST_OF(SurfacePoint), LIST_OF(SurfaceFacet)};
}

static inline void surface_mesh_destroy(SurfaceMesh *mesh) {
  list_reset(&mesh->points);
  list_reset(&mesh->facets);
}

#endif
