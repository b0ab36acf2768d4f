/* The bodies as the mesh sees them. All calls are collective. */
#ifndef OCTAFLOW_FLOW_BODIES_BODY_SURVEY_H
#define OCTAFLOW_FLOW_BODIES_BODY_SURVEY_H

#include "fem/space.h"

typedef struct {
  double volume;      /* within its surface: of its solid, or of the fluid that it holds */
  double solid_nodes; /* that are nearest to it */
  double gap;         /* from its wall to the nearest node, in cells */
  double cell;        /* the finest edge at its wall */
} BodySize;

/* Fills one for each body. */
PetscErrorCode body_survey_sizes(const Space *space, BodySize *sizes);

/* A body that leaves no fluid, or that the mesh does not see, is an ERROR_INPUT. */
PetscErrorCode body_survey_check(const Space *space);

/* The parts of a wall at which the solid, and the fluid, are less than two cells thick. */
enum { THIN_SOLID, THIN_FLUID, THIN_KINDS };

typedef struct {
  double shares[THIN_KINDS];
  Vector3 places[THIN_KINDS]; /* of one such spot */
} BodyThinness;

/* Fills one for each body. */
PetscErrorCode body_survey_thinness(const Space *space, BodyThinness *thinness);

#endif
