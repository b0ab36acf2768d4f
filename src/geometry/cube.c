#include "geometry/cube.h"

#include <stdbool.h>

const int FACE_CORNERS[6][4] = {{0, 2, 4, 6}, {1, 3, 5, 7}, {0, 1, 4, 5},
                                {2, 3, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}};
const int EDGE_CORNERS[12][2] = {{0, 1}, {2, 3}, {4, 5}, {6, 7}, {0, 2}, {1, 3},
                                 {4, 6}, {5, 7}, {0, 4}, {1, 5}, {2, 6}, {3, 7}};
const int EDGE_FACES[12][2] = {{2, 4}, {3, 4}, {2, 5}, {3, 5}, {0, 4}, {1, 4},
                               {0, 5}, {1, 5}, {0, 2}, {1, 2}, {0, 3}, {1, 3}};
const int CORNER_FACES[8][3] = {{0, 2, 4}, {1, 2, 4}, {0, 3, 4}, {1, 3, 4},
                                {0, 2, 5}, {1, 2, 5}, {0, 3, 5}, {1, 3, 5}};

/* The corner's number from its other two coordinates. */
static int without_axis(int corner, int axis) {
  return (corner >> (axis + 1) << axis) + corner % (1 << axis);
}

int cube_axis_between(int corner, int other) {
  return (corner ^ other) / 2;
}

int cube_edge_between(int corner, int other) {
  const int axis = cube_axis_between(corner, other);
  return 4 * axis + without_axis(corner, axis);
}

int cube_corner_in_face(int corner, int face) {
  return without_axis(corner, face / 2);
}

/* Whether the cross product of the face's two directions points out of the cube. */
static bool turns_outward(int face) {
  return face == 1 || face == 2 || face == 5;
}

int cube_meeting_corner(int face, int other_face, int orientation, int face_corner) {
  static const int transposed[4] = {0, 2, 1, 3};
  const bool needs_mirror = turns_outward(face) == turns_outward(other_face);
  const bool flips_mirror = orientation == 1 || orientation == 2;
  if (needs_mirror == flips_mirror)
    return face_corner ^ orientation;
  return face <= other_face ? transposed[face_corner] ^ orientation
                            : transposed[face_corner ^ orientation];
}
