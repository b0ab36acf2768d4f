/* All immersed bodies of a case. Every rank holds them. The fluid is what lies within any body that
 * holds fluid, if there is such a one, and outside all others. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_BODIES_H
#define OCTAFLOW_GEOMETRY_BODIES_BODIES_H

#include "geometry/bodies/body.h"

struct Bodies {
  int count;
  Body *items;
  Domain domain;
  bool are_distances; /* all of them */
  bool has_files;
};

/* Collective. Gives NULL if the case has none. Destroy them after a failure too. */
PetscErrorCode bodies_create(MPI_Comm comm, const Case *settings, const CoarseMesh *mesh,
                             Bodies **bodies);
void bodies_destroy(Bodies **bodies);

typedef struct {
  double distance; /* to the nearest wall, negative in the solid; NaN if that body's is */
  int body, image; /* whose wall that is */
  int vessel;      /* the nearest body that holds fluid, if any does */
} BodySample;

/* triangle_tree_distance explains `exact_within`. */
BodySample bodies_sample(const Bodies *bodies, const double point[3], double exact_within);

/* Gives the direction into the fluid, by differences over `step`. Returns the slope. */
double bodies_normal(const Bodies *bodies, const double point[3], double step, double normal[3]);

/* The memory that each rank needs for them. */
double bodies_bytes(const Bodies *bodies);

#endif
