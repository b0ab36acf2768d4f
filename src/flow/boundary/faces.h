/* The cell faces on the boundary, and integrals over them. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_FACES_H
#define OCTAFLOW_FLOW_BOUNDARY_FACES_H

#include "fem/kernels/cell.h"
#include "fem/space.h"
#include "flow/boundary/patches.h"

/* Corners are numbered s + 2t, and the tangents along s and t cross to the outward normal. */
typedef struct {
  const Level *level; /* borrowed */
  NodeRef nodes[4];
  Vector3 points[4];
  int patch;
  int32_t sheet, leaf;
  int8_t side, s, t; /* the side of the leaf, and the place on it */
} Face;

typedef struct {
  int32_t count;
  Face *items;
  int32_t *by_patch, *patch_starts; /* the faces' indices, sorted by patch */
  double *areas;                    /* of each patch, over all ranks */
} Faces;

/* Collective. A face without a condition, or a `where` that picks none, is an ERROR_INPUT. */
PetscErrorCode faces_create(const Space *space, const Patches *patches, Faces *faces);
void faces_destroy(Faces *faces);

/* One of a face's 2 x 2 Gauss points. The normal is scaled by the area that the point stands for,
 * and each tangent by its root. */
typedef struct {
  double shape[4], slope[2][4];
  Vector3 point, tangents[2], normal;
} FacePoint;

FacePoint face_point(const Face *face, int index);

/* A corner's function at a Gauss point. */
static inline double face_shape(int index, int corner) {
  return ((index ^ corner) & 1 ? GAUSS_OFFSET : 1 - GAUSS_OFFSET) *
         ((index ^ corner) & 2 ? GAUSS_OFFSET : 1 - GAUSS_OFFSET);
}

double face_area(const Face *face);

/* A point of the leaf's unit cube, so many faces along s and t from the face's first corner. */
void face_leaf_point(const Space *space, const Face *face, double s, double t, double point[3]);

void face_read(const Face *face, const double *field, double corners[4]);
void face_read_skeleton(const Face *face, const double *skeleton, double corners[4]);
void face_add(const Face *face, const double corners[4], double *field);
void face_add_to_skeleton(const Face *face, const double corners[4], double *skeleton);

/* Raises to the given value all entries on which the face's nodes depend. */
void face_raise_skeleton(const Face *face, double least, double *skeleton);

static inline double face_weigh(const double weights[4], const double corners[4]) {
  return weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2] +
         weights[3] * corners[3];
}

/* The velocity's flux out of the face, shared among its corners. */
void face_fluxes(const Face *face, double *const velocity[3], double corners[4]);

#endif
