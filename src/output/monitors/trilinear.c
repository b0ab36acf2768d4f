#include "output/monitors/trilinear.h"

#include <string.h>

enum { MAX_STEPS = 30 };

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

/* Newton's method inverts the map. Held at the cell's surface it stops beside the nearest point,
 * which descent along one axis at a time then finds. */
typedef enum { NEWTON, DESCENT } Method;

static void iterate(Method method, Vector3 corners[8], const Vector3 point, Vector3 reference) {
  double change = 1;
  for (int step = 0; step < MAX_STEPS && change > 1e-13; step++) {
    Vector3 gap, tangents[3], direction;
    change = 0;
    for (int axis = 0; axis < 3; axis++) {
      if (axis == 0 || method == DESCENT) {
        find_gap(corners, point, reference, gap);
        find_tangents(corners, point, reference, gap, tangents);
      }
      if (method == NEWTON)
        vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], direction);
      else
        memcpy(direction, tangents[axis], sizeof direction);
      const double move = vector3_dot(gap, direction) / vector3_dot(tangents[axis], direction);
      const double inside = fmin(fmax(reference[axis] + move, 0), 1);
      change += fabs(inside - reference[axis]);
      reference[axis] = inside;
    }
  }
}

double trilinear_locate(Vector3 corners[8], const Vector3 point, double weights[8]) {
  Vector3 reference = {0.5, 0.5, 0.5}, gap;
  iterate(NEWTON, corners, point, reference);
  iterate(DESCENT, corners, point, reference);
  find_weights(reference, weights);
  find_gap(corners, point, reference, gap);
  return vector3_norm(gap);
}
