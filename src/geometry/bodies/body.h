/* One immersed body in its place, from an STL file or an expression. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_BODY_H
#define OCTAFLOW_GEOMETRY_BODIES_BODY_H

#include "geometry/bodies/stl_shape.h"

enum { BODY_MAX_IMAGES = 729 };

typedef struct {
  const CaseBody *settings; /* borrowed */
  int dimensions;
  double far; /* a distance beyond any that matters */
  Vector3 rotation[3];
  StlShape shape;   /* of a file */
  double factor;    /* turns an expression into a length, near the surface */
  bool is_distance; /* everywhere, so that it changes no faster than the point moves */
  int image_count;
  Vector3 *images; /* its shifts by the domain's periods */
  uint64_t fingerprint;
} Body;

/* Collective. Destroy it after a failure too. */
PetscErrorCode body_create(MPI_Comm comm, const CaseBody *settings, const Domain *domain,
                           Body *body);
void body_destroy(Body *body);

/* To the surface of the nearest image, whose number it gives too. It is negative within the
 * surface, also if the fluid is there. NaN where an expression is not finite. */
double body_distance(const Body *body, const double point[3], double exact_within, int *image);

#endif
