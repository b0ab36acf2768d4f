/* The list of the elements' faces on the boundary, but for those that a body covers wholly. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_FACES_H
#define OCTAFLOW_FLOW_BOUNDARY_FACES_H

#include "flow/boundary/face.h"
#include "flow/boundary/patches.h"

typedef struct {
  int32_t count;
  Face *items;
  NodeRef *nodes; /* of all faces, as are the points */
  Vector3 *points;
  int32_t *by_patch, *patch_starts; /* the faces' indices, sorted by patch */
  double *areas;                    /* of each patch, over all ranks */
} Faces;

/* Collective. A face without a condition, or a `where` that picks none, is an ERROR_INPUT. */
PetscErrorCode faces_create(const Space *space, const Patches *patches, Faces *faces);
void faces_destroy(Faces *faces);

/* For each node, 1 if it is in the fluid and 0 if it is in a body. Returns their sum. */
double face_fluid_shares(const Space *space, const Face *face, FaceValues shares);

/* For each node, the part of its function's integral over the face that lies in the fluid. */
void face_wetted_shares(const Space *space, const Face *face, FaceValues shares);

/* A point of the leaf's unit cube, so many faces along s and t from the face's first corner. */
void face_leaf_point(const Space *space, const Face *face, double s, double t, double point[3]);

/* The number in its leaf of one of the face's nodes. */
int face_leaf_node(const Face *face, int node);

#endif
