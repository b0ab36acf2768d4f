/* Chooses the multigrid's smoother, from the mesh alone. */
#ifndef OCTAFLOW_LINEAR_SMOOTHING_H
#define OCTAFLOW_LINEAR_SMOOTHING_H

#include "linear/lines/network.h"

enum { MAX_SMOOTHER_DEGREE = 8 };

/* A Chebyshev polynomial in K over a matrix that is no smaller: a diagonal, or a network. */
typedef struct {
  int degree;
  double lowest; /* it is smallest on [lowest, 1] */
  bool has_lines;
  bool is_for_skew; /* skewed elements above degree 1 have made the degree high */
  NetworkRule rule;
  double cost; /* of a cycle: an estimate, 2 for the cheapest on stretched boxes */
} Smoothing;

/* The most that cells of this degree may be stretched and still count as even. */
double smoothing_even_stretch(int degree);

/* Whether the cells are so stretched that the solvers must allow for it. */
bool smoothing_sees_stretch(const Space *space);

Smoothing smoothing_for_even_cells(const Space *space);

/* Collective. The cheapest of those that cope: a higher degree can stand in for lines or planes. */
Smoothing smoothing_for_stretched_cells(const Conductivities *conductivities);

#endif
