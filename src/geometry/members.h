/* The cells of a file within a tree that was merged from them. Private to this folder. */
#ifndef OCTAFLOW_GEOMETRY_MEMBERS_H
#define OCTAFLOW_GEOMETRY_MEMBERS_H

#include "geometry/cube.h"
#include "geometry/tree_map.h"
#include <stddef.h>

/* A cell, and how it is turned. */
typedef struct {
  int32_t cell;
  uint8_t corners[8]; /* its own number for each corner, as the merged tree numbers them */
} Member;

struct Members {
  int dimensions, along; /* cells along the edge of a tree */
  Member *items;         /* by tree, with x running fastest */
  int32_t cell_count;
  TreeGeometry *cells;
  double *planes; /* of the trees that are graded boxes */
};

static inline int members_in_tree(const struct Members *members) {
  return members->along * members->along * (members->dimensions == 3 ? members->along : 1);
}

static inline int member_axis(const Member *member, int axis) {
  return cube_axis_between(member->corners[0], member->corners[1 << axis]);
}

/* The member's own number for a face. */
static inline int member_face(const Member *member, int face) {
  const int axis = member_axis(member, face / 2);
  return 2 * axis + ((member->corners[0] >> axis & 1) ^ face % 2);
}

/* A point of the unit cube in the member's own coordinates. */
static inline void member_place(const Member *member, const double point[3], double own[3]) {
  for (int axis = 0; axis < 3; axis++) {
    const int face = member_face(member, 2 * axis);
    own[face / 2] = face % 2 ? 1 - point[axis] : point[axis];
  }
}

/* The member that holds a point of the tree's unit cube, and the point's place in that. */
static inline const Member *members_locate(const struct Members *members, int32_t tree,
                                           const double reference[3], double own[3]) {
  Vector3 within = {reference[0], reference[1], reference[2]};
  size_t index = (size_t)tree;
  for (int axis = members->dimensions - 1; axis >= 0; axis--) {
    const double place = reference[axis] * members->along;
    const int cell = (int)fmin(fmax(place, 0), members->along - 1);
    within[axis] = place - cell;
    index = index * (size_t)members->along + (size_t)cell;
  }
  member_place(&members->items[index], within, own);
  return &members->items[index];
}

#endif
