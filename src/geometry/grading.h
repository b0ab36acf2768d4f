/* Trees that are boxes with cells of unequal widths. Private to this folder. */
#ifndef OCTAFLOW_GEOMETRY_GRADING_H
#define OCTAFLOW_GEOMETRY_GRADING_H

#include "geometry/tree_map.h"

/* Makes a box tree graded, unless its cells are even. For each axis, `planes` is NULL or has
 * cells + 1 rising coordinates, which must outlive the tree. */
void tree_grade(TreeGeometry *tree, int cells, const double *const planes[3]);

/* The narrowest and the widest cell along an axis, as multiples of the mean. */
void tree_graded_extremes(const TreeGeometry *tree, int axis, double extremes[2]);

#endif
