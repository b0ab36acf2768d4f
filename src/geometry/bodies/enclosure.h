/* Tells inside from outside for oriented triangles, which may overlap and have holes.
 *
 * It asks how often they wind around the point: the solid angle that they fill, over 4 pi. That is
 * 1 within a closed surface and 0 outside, and passes smoothly through a half in a hole. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_ENCLOSURE_H
#define OCTAFLOW_GEOMETRY_BODIES_ENCLOSURE_H

#include "geometry/bodies/triangle_tree.h"

typedef struct {
  TriangleTree tree;
  Extent extent;
  List border; /* of BorderEdge */
} Enclosure;

/* Borrows the points. */
PetscErrorCode enclosure_create(const List *points, const List *triangles, Enclosure *enclosure);
void enclosure_destroy(Enclosure *enclosure);

bool enclosure_holds(const Enclosure *enclosure, const double point[3]);

/* The part of the view from the surface that its holes take up, in the mean over its area. It is a
 * fifth for a box without a lid, and a half for a sheet. */
double enclosure_openness(const Enclosure *enclosure);

#endif
