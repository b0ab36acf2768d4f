/* One curved element of degree 2 or above. Arrays hold a value for each of its n^DIM nodes. */
#ifndef OCTAFLOW_FEM_SPECTRAL_ELEMENT_H
#define OCTAFLOW_FEM_SPECTRAL_ELEMENT_H

#include "fem/kernels/cell.h"
#include "fem/spectral/line.h"

/* An element's nodes within a block, a layer or an array of its own. */
typedef struct {
  Lanes *first;
  ptrdiff_t side;
} Nodes;

KERNEL_INLINE Nodes nodes_in(const Lanes *first, ptrdiff_t side) {
  return (Nodes){(Lanes *)first, side};
}

KERNEL_INLINE ptrdiff_t nodes_stride(Nodes nodes, int axis) {
  return axis == 0 ? 1 : axis == 1 ? nodes.side : nodes.side * nodes.side;
}

/* The start of a line along the axis, at a and b along the two axes that follow it. In 2D b is 0.
 */
KERNEL_INLINE Lanes *nodes_line(Nodes nodes, int axis, int a, int b) {
  return nodes.first + a * nodes_stride(nodes, (axis + 1) % DIM) +
         b * nodes_stride(nodes, (axis + 2) % 3);
}

#define FOR_EACH_LINE(n, a, b)                                                                     \
  for (int(b) = 0; (b) < ALONG_Z(n); (b)++)                                                        \
    for (int(a) = 0; (a) < (n); (a)++)

KERNEL_INLINE int line_number(int n, int axis, int a, int b) {
  return a + n * b + IN_FACE(n) * axis;
}

/* The line's share of the cross-section. */
KERNEL_INLINE double line_weight(const double *weights, int a, int b) {
  return DIM == 3 ? weights[a] * weights[b] : weights[a];
}

/* Along each axis of the element, into arrays in a row. */
KERNEL_INLINE void element_differentiate(int n, const LineOperators *line, Nodes nodes,
                                         Lanes *slopes) {
  const LineMatrix matrix = line->derivative;
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    const Nodes target = {slopes + (ptrdiff_t)axis * IN_BLOCK(n), n};
    FOR_EACH_LINE(n, a, b) {
      Line values, product;
      line_load(n, nodes_line(nodes, axis, a, b), nodes_stride(nodes, axis), values);
      line_multiply(n, &matrix, -1, values, product);
      line_store(n, product, nodes_line(target, axis, a, b), nodes_stride(target, axis));
    }
  }
}

/* Adds the transpose of that. `tops` is NULL, or has for each axis and line what the coefficient of
 * the test function's highest mode is multiplied by. */
KERNEL_INLINE void element_test_slopes(int n, const LineOperators *line, const Lanes *fluxes,
                                       const Lanes *tops, Nodes sums) {
  const LineMatrix matrix = line->transpose;
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    const Nodes source = nodes_in(fluxes + (ptrdiff_t)axis * IN_BLOCK(n), n);
    FOR_EACH_LINE(n, a, b) {
      Line values, product;
      line_load(n, nodes_line(source, axis, a, b), nodes_stride(source, axis), values);
      line_multiply(n, &matrix, -1, values, product);
      Lanes *target = nodes_line(sums, axis, a, b);
      UNROLLED for (int i = 0; i < n; i++) target[i * nodes_stride(sums, axis)] +=
          tops ? product[i] + line->top_mode[i] * tops[line_number(n, axis, a, b)] : product[i];
    }
  }
}

/* The coefficient of the highest mode on one line. */
KERNEL_INLINE Lanes element_top_mode(int n, const LineOperators *line, Nodes nodes, int axis, int a,
                                     int b) {
  Line values;
  line_load(n, nodes_line(nodes, axis, a, b), nodes_stride(nodes, axis), values);
  return line_weigh(n, line->top_mode, values);
}

/* `tangents` holds element_differentiate of the coordinates, in a row. */
KERNEL_INLINE CellMetric element_metric(int n, const Lanes *tangents, int node) {
  Lanes at[DIM][DIM];
  UNROLLED for (int i = 0; i < DIM * DIM; i++) at[i % DIM][i / DIM] =
      tangents[i * IN_BLOCK(n) + node];
  return cell_metric_of_tangents(at);
}

/* Where the stored metric of a node, symmetric in two axes, keeps an entry. */
KERNEL_INLINE int metric_entry(int a, int b) {
  return a == b ? a : DIM - 1 + a + b;
}

#endif
