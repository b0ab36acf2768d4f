/* Triangles that share numbered vertices, and the edges at which they meet. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_TRIANGLES_H
#define OCTAFLOW_GEOMETRY_BODIES_TRIANGLES_H

#include "base/error.h"
#include "base/list.h"
#include "geometry/bodies/extent.h"
#include <stdint.h>

/* Anticlockwise from outside, once it is oriented. A part is a piece with an inside of its own. */
typedef struct {
  int32_t vertices[3], part;
} Triangle;

/* Side s of a triangle runs from its corner s to the next. */
typedef struct {
  int32_t low, high; /* its vertices */
  int32_t triangle;
  bool rises; /* it runs from the low one */
} TriangleSide;

/* Lists all sides, so that those of one edge follow each other. Release it with PetscFree. */
PetscErrorCode triangles_list_sides(size_t count, const Triangle *triangles, size_t vertex_count,
                                    TriangleSide **sides);

/* Where the sides of the next edge start. */
static inline size_t sides_next_edge(const TriangleSide *sides, size_t count, size_t first) {
  size_t end = first + 1;
  while (end < count && sides[end].low == sides[first].low && sides[end].high == sides[first].high)
    end++;
  return end;
}

/* Twice the area, along the outward normal. */
static inline void triangle_normal(const Triangle *triangle, Vector3 *points, double normal[3]) {
  Vector3 first, second;
  point_difference(points[triangle->vertices[1]], points[triangle->vertices[0]], first);
  point_difference(points[triangle->vertices[2]], points[triangle->vertices[0]], second);
  vector3_cross(first, second, normal);
}

static inline void triangle_centre(const Triangle *triangle, Vector3 *points, double centre[3]) {
  const int32_t *at = triangle->vertices;
  for (int axis = 0; axis < 3; axis++)
    centre[axis] = (points[at[0]][axis] + points[at[1]][axis] + points[at[2]][axis]) / 3;
}

static inline void triangle_flip(Triangle *triangle) {
  const int32_t second = triangle->vertices[1];
  triangle->vertices[1] = triangle->vertices[2];
  triangle->vertices[2] = second;
}

/* A piece of the border of oriented triangles: a side that no other runs against. */
typedef struct {
  int32_t from, to, part;
} BorderEdge;

/* Fills a list of BorderEdge. It stays empty for a closed surface. */
PetscErrorCode triangles_find_border(size_t count, const Triangle *triangles, size_t vertex_count,
                                     List *border);

#endif
