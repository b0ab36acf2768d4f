/* Gauss points in one element at a time, for integrals that its own nodes would get wrong. */
#ifndef OCTAFLOW_FEM_QUADRATURE_H
#define OCTAFLOW_FEM_QUADRATURE_H

#include "fem/locate.h"

/* An interpolation error is of one degree more than the element, and its square is integrated
 * exactly. */
enum { MAX_GAUSS_LINE = MAX_DEGREE + 2, MAX_GAUSS_POINTS = IN_BLOCK(MAX_GAUSS_LINE) };

typedef struct {
  int line, count; /* points along an edge, and in all */
  double line_weights[MAX_GAUSS_LINE];
  double values[MAX_GAUSS_LINE][MAX_LINE_NODES], slopes[MAX_GAUSS_LINE][MAX_LINE_NODES];

  BlockElement element;
  Vector3 points[MAX_GAUSS_POINTS];
  double weights[MAX_GAUSS_POINTS];
  Vector3 axis_gradients[MAX_GAUSS_POINTS][3];
} Quadrature;

void quadrature_prepare(const Basis *basis, Quadrature *quadrature);

void quadrature_enter(Quadrature *quadrature, BlockElement element, Vector3 *block_points);

/* A function at the points of the element that was entered last. */
void quadrature_values(const Quadrature *quadrature, const double *block_values, double *values);
void quadrature_gradients(const Quadrature *quadrature, const double *block_values,
                          Vector3 *gradients);

#endif
