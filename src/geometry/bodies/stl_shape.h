/* The signed distance to an STL surface that has been placed in a domain. In 2D it is the distance,
 * in the plane z = 0, to the surface's section. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_STL_SHAPE_H
#define OCTAFLOW_GEOMETRY_BODIES_STL_SHAPE_H

#include "geometry/bodies/domain.h"
#include "geometry/bodies/enclosure.h"
#include "geometry/bodies/surface.h"

typedef struct {
  Enclosure enclosure;
  TriangleTree walls; /* only if they are not all of the enclosure's triangles */
  bool has_own_walls;
  List section; /* in 2D, the points of the walls */
} ShapeLayer;

typedef struct {
  TriangleSurface surface; /* without triangles, which the layers have */
  Extent extent;
  Extent interior; /* of the domain, clear of any triangles that lie in its sides */
  double plane;    /* in 2D, the z of the section */
  double openness;
  int dimensions;
  ShapeLayer *layers;
} StlShape;

/* Takes over a surface whose points are in place. Destroy the shape after a failure too. */
PetscErrorCode stl_shape_create(TriangleSurface surface, const Domain *domain, StlShape *shape);
void stl_shape_destroy(StlShape *shape);

/* At a point of the domain, to the shape moved by a shift: negative inside, and at most `most`.
 * triangle_tree_distance explains `exact_within`. */
double stl_shape_distance(const StlShape *shape, const double point[3], const double shift[3],
                          double most, double exact_within);

#endif
