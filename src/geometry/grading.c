#include "geometry/grading.h"

#include <stddef.h>

/* Widths that differ by less than this part are rounded forms of one. */
static const double EVEN_WITHIN = 1e-10;

void tree_graded_extremes(const TreeGeometry *tree, int axis, double extremes[2]) {
  const double *planes = tree->planes[axis];
  const int cells = tree->graded_cells;
  extremes[0] = extremes[1] = 1;
  for (int cell = 0; planes && cell < cells; cell++) {
    const double width = (planes[cell + 1] - planes[cell]) * cells / (planes[cells] - planes[0]);
    extremes[0] = fmin(extremes[0], width);
    extremes[1] = fmax(extremes[1], width);
  }
}

void tree_grade(TreeGeometry *tree, int cells, const double *const planes[3]) {
  tree->graded_cells = cells;
  for (int axis = 0; axis < 3; axis++) {
    double extremes[2];
    tree->planes[axis] = planes[axis];
    tree_graded_extremes(tree, axis, extremes);
    if (extremes[1] - extremes[0] < EVEN_WITHIN)
      tree->planes[axis] = NULL;
    else
      tree->is_box = false;
  }
  if (tree->is_box)
    tree->graded_cells = 0;
}
