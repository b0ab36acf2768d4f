#include "geometry/exact_surface.h"

#include <string.h>

/* Surfaces that meet at an angle with a smaller sine count as touching. */
static const double LEAST_SINE = 1e-2;

double surface_distance(const Surface *surface, const double point[3], double normal[3]) {
  point_difference(point, surface->centre, normal);
  const double along = vector3_dot(normal, surface->axis);
  if (surface->is_plane) {
    memcpy(normal, surface->axis, sizeof(Vector3));
    return along;
  }
  point_move(normal, -along, surface->axis);
  return direction_normalize(normal) - surface->radius;
}

/* One Newton step of least length, by Gram-Schmidt on the normals. False if they are dependent. */
static bool newton_step(const Crossing *crossing, const double point[3], double step[3]) {
  Vector3 directions[3];
  step[0] = step[1] = step[2] = 0;
  for (int index = 0; index < crossing->count; index++) {
    double *direction = directions[index];
    double distance = surface_distance(&crossing->surfaces[index], point, direction);
    if (index > 0) {
      distance += vector3_dot(direction, step);
      for (int earlier = 0; earlier < index; earlier++)
        point_move(direction, -vector3_dot(direction, directions[earlier]), directions[earlier]);
      const double sine = direction_normalize(direction);
      if (sine < LEAST_SINE)
        return false;
      distance /= sine;
    }
    point_move(step, -distance, direction);
  }
  return true;
}

void crossing_add(Crossing *crossing, const Surface *surface, const double point[3]) {
  if (crossing->count == 3)
    return;
  crossing->surfaces[crossing->count++] = *surface;
  Vector3 step;
  if (!newton_step(crossing, point, step))
    crossing->count--;
}

void crossing_step(const Crossing *crossing, const double point[3], double step[3]) {
  newton_step(crossing, point, step);
  /* Newton's method squares the error, so after a step this small only rounding is left. */
  const double small = 1e-8 * crossing->surfaces[0].radius;
  for (int iteration = 0; crossing->count > 1 && iteration < 20; iteration++) {
    Vector3 moved = {point[0] + step[0], point[1] + step[1], point[2] + step[2]}, further;
    newton_step(crossing, moved, further);
    point_move(step, 1, further);
    if (vector3_dot(further, further) <= small * small)
      break;
  }
}
