/* Turns triangles to face outwards, however the file has wound them. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_WINDING_H
#define OCTAFLOW_GEOMETRY_BODIES_WINDING_H

#include "geometry/bodies/triangles.h"

/* A shell is a set of triangles that edges connect. Each that is about closed is a part, and all
 * others together are one more. */
typedef struct {
  Extent extent;
  double volume;
  bool was_inward; /* for the most part, in the file */
} SurfacePart;

/* Flips triangles, gives them their parts, and fills a list of SurfacePart. */
PetscErrorCode winding_mend(const List *points, List *triangles, List *parts);

#endif
