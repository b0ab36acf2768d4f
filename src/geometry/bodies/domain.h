/* What bodies need to know of the mesh around them. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_DOMAIN_H
#define OCTAFLOW_GEOMETRY_BODIES_DOMAIN_H

#include "geometry/bodies/extent.h"
#include "geometry/coarse_mesh.h"

enum { DOMAIN_MAX_PERIODS = 3 };

typedef struct {
  int dimensions;
  Extent extent;
  int period_count;
  Vector3 periods[DOMAIN_MAX_PERIODS];
} Domain;

/* A mesh that cannot hold bodies is an ERROR_INPUT that starts with `place`. */
PetscErrorCode domain_of_mesh(const CoarseMesh *mesh, const char *place, Domain *domain);

/* Point `index` of a sequence that fills the extent evenly, and follows no grid. */
void domain_sample(const Domain *domain, int index, double point[3]);

#endif
