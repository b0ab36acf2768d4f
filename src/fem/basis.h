/* The one-dimensional basis, of which an element is the tensor product: Lagrange's polynomials on
 * the Gauss-Lobatto points of the unit interval. */
#ifndef OCTAFLOW_FEM_BASIS_H
#define OCTAFLOW_FEM_BASIS_H

enum { MAX_DEGREE = 8, MAX_LINE_NODES = MAX_DEGREE + 1 };

typedef struct {
  int degree;
  double nodes[MAX_LINE_NODES];
  double weights[MAX_LINE_NODES];                    /* the integral of each function */
  double derivative[MAX_LINE_NODES][MAX_LINE_NODES]; /* at each node, of each function */
  double halves[2 * MAX_DEGREE + 1][MAX_LINE_NODES]; /* the functions at the nodes of both halves */
} Basis;

/* It lives as long as the program. */
const Basis *basis_of_degree(int degree);

/* Each function, or its derivative, at a point. */
void basis_values(const Basis *basis, double x, double values[MAX_LINE_NODES]);
void basis_slopes(const Basis *basis, double x, double slopes[MAX_LINE_NODES]);

/* Where a node lies in the unit interval, if equal elements cut that into so many intervals. */
static inline double basis_place(const Basis *basis, int intervals, int node) {
  const int degree = basis->degree, element = node / degree;
  return (element + basis->nodes[node % degree]) * degree / intervals;
}

/* That node's share of an element's length, from both elements if it lies between two. */
static inline double basis_weight(const Basis *basis, int intervals, int node) {
  const int within = node % basis->degree;
  return basis->weights[within] * (within == 0 && node > 0 && node < intervals ? 2 : 1);
}

#endif
