/* The function noise(seed) of expressions. muparser hands a function nothing but its arguments, so
 * the point and the mesh's frame are kept here, for the whole program. */
#ifndef OCTAFLOW_CASE_POINT_NOISE_H
#define OCTAFLOW_CASE_POINT_NOISE_H

#include "base/vector3.h"
#include <stdbool.h>

/* The translations that carry a periodic mesh into itself. */
typedef struct {
  int count;
  Vector3 shifts[3]; /* independent */
  Vector3 duals[3];  /* in their span; the product with a shift is 1 for its own, else 0 */
  Vector3 corner;    /* the lowest of the mesh's bounding box */
  double size;       /* that box's diagonal */
} Periods;

/* Whether any expression has asked for noise. */
bool point_noise_is_used(void);
void point_noise_note_use(void);

/* From now on a point has the noise of its periodic images. */
void point_noise_set_periods(const Periods *periods);

void point_noise_move_to(const double point[3]);

/* Evenly spread over [-1, 1], and unrelated to the value at any other point or seed. */
double point_noise(double seed);

#endif
