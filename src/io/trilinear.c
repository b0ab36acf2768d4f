#include "io/trilinear.h"

#include <string.h>

enum { MAX_NEWTON_STEPS = 30 };

static void find_weights(const Vector3 reference, double weights[8]) {
  for (int corner = 0; corner < 8; corner++) {
    weights[corner] = 1;
    for (int axis = 0; axis < 3; axis++)
      weights[corner] *= corner >> axis & 1 ? reference[axis] : 1 - reference[axis];
  }
}

/* From the image of `reference` to the point. */
static void find_gap(Vector3 corners[8], const Vector3 point, const Vector3 reference,
                     Vector3 gap) {
  double weights[8];
  find_weights(reference, weights);
  memset(gap, 0, sizeof(Vector3));
  for (int corner = 0; corner < 8; corner++)
    for (int axis = 0; axis < 3; axis++)
      gap[axis] += weights[corner] * (point[axis] - corners[corner][axis]);
}

/* The map is linear along each axis, so a unit step gives its derivative exactly. */
static void find_tangents(Vector3 corners[8], const Vector3 point, const Vector3 reference,
                          const Vector3 gap, Vector3 tangents[3]) {
  for (int direction = 0; direction < 3; direction++) {
    Vector3 moved = {reference[0], reference[1], reference[2]};
    moved[direction] += 1;
    find_gap(corners, point, moved, tangents[direction]);
    for (int axis = 0; axis < 3; axis++)
      tangents[direction][axis] = gap[axis] - tangents[direction][axis];
  }
}

double trilinear_locate(Vector3 corners[8], const Vector3 point, double weights[8]) {
  Vector3 reference = {0.5, 0.5, 0.5}, gap, tangents[3];
  double change = 1;
  for (int step = 0; step < MAX_NEWTON_STEPS && change > 1e-13; step++) {
    find_gap(corners, point, reference, gap);
    find_tangents(corners, point, reference, gap, tangents);
    change = 0;
    for (int axis = 0; axis < 3; axis++) {
      Vector3 normal;
      vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], normal);
      const double next =
          reference[axis] + vector3_dot(gap, normal) / vector3_dot(tangents[axis], normal);
      const double inside = fmin(fmax(next, 0), 1);
      change += fabs(inside - reference[axis]);
      reference[axis] = inside;
    }
  }
  find_weights(reference, weights);
  find_gap(corners, point, reference, gap);
  return vector3_norm(gap);
}
