/* A cell as the trilinear map of its eight corners, numbered x + 2y + 4z. */
#ifndef OCTAFLOW_OUTPUT_MONITORS_TRILINEAR_H
#define OCTAFLOW_OUTPUT_MONITORS_TRILINEAR_H

#include "base/vector3.h"

/* Finds the corners' weights at the point, or at the cell's surface next to a point outside.
 * Returns the distance between the two. */
double trilinear_locate(Vector3 corners[8], const Vector3 point, double weights[8]);

#endif
