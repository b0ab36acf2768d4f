/* One element's face on the boundary, and integrals over it.
 *
 * It has as many quadrature points as nodes: Gauss' at degree 1, and above that the nodes
 * themselves, as in the volume. Both are numbered along s first, then along t.
 *
 * In 2D it is an edge along s, and t runs along z for a unit length. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_FACE_H
#define OCTAFLOW_FLOW_BOUNDARY_FACE_H

#include "fem/space.h"

enum { MAX_FACE_NODES = IN_FACE(MAX_LINE_NODES) };

/* A value for each node, or for each quadrature point. */
typedef double FaceValues[MAX_FACE_NODES];

/* The tangents along s and t cross to the outward normal. */
typedef struct {
  const Level *level; /* borrowed, as are the nodes and their points */
  NodeRef *nodes;
  Vector3 *points;
  double area;
  int patch, count; /* of nodes */
  int32_t sheet, leaf;
  int8_t side, s, t; /* the side of the leaf, and the place on it, in faces */
  bool is_by_solid;  /* a body reaches that side */
} Face;

/* At the quadrature points, by component. A normal is scaled by the area that its point stands for,
 * and the tangent along s by the point's weight. */
typedef struct {
  FaceValues points[3], tangents[2][3], normals[3];
} FaceShape;

void face_find_shape(const Face *face, FaceShape *shape);

static inline void face_vector(const double *components, int index, double vector[3]) {
  for (int j = 0; j < 3; j++)
    vector[j] = components[j * MAX_FACE_NODES + index];
}

static inline int face_degree(const Face *face) {
  return face->level->basis->degree;
}

/* In 2D, the tangent along t is this times the z axis. */
static inline double face_depth_sign(const Face *face) {
  return face->side == 1 || face->side == 2 ? 1 : -1;
}

/* A node's part of the reference square. */
static inline double face_node_weight(const Face *face, int node) {
  const int n = face_degree(face) + 1;
  return face->level->basis->weights[node % n] * ALONG_Z(face->level->basis->weights[node / n]);
}

static inline double face_sum(const Face *face, const FaceValues values) {
  double sum = 0;
  for (int i = 0; i < face->count; i++)
    sum += values[i];
  return sum;
}

/* In place: values at the nodes into those at the quadrature points; and the transpose, which
 * shares the points' values among the nodes. */
void face_interpolate(const Face *face, FaceValues values);
void face_share(const Face *face, FaceValues values);

void face_node_areas(const Face *face, FaceValues areas);

/* At the quadrature points: the rate at which the scaled normal would change if the face moved with
 * the velocity. */
void face_area_rates(const Face *face, const FaceShape *shape, double *const velocity[3],
                     FaceValues rates[3]);

/* The velocity's flux out of the face, shared among its nodes. */
void face_fluxes(const Face *face, double *const velocity[3], FaceValues fluxes);

/* A field that is NULL reads as zero. */
void face_read(const Face *face, const double *field, FaceValues values);
void face_read_skeleton(const Face *face, const double *skeleton, FaceValues values);
void face_add(const Face *face, const FaceValues values, double *field);
void face_add_to_skeleton(const Face *face, const FaceValues values, double *skeleton);

/* Raises to the given value all entries on which the face's nodes depend. */
void face_raise_skeleton(const Face *face, double least, double *skeleton);

#endif
