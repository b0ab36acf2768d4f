/* Finds a point in an element of a leaf, and reads a function there. */
#ifndef OCTAFLOW_FEM_LOCATE_H
#define OCTAFLOW_FEM_LOCATE_H

#include "base/vector3.h"
#include "fem/basis.h"
#include "forest/dimension.h"

/* An element within the nodes of a block, x running fastest. */
typedef struct {
  const Basis *basis;
  int side, first_node;
} BlockElement;

/* The basis at a place of the element, along each axis. */
typedef struct {
  double along[3][MAX_LINE_NODES];
} PointWeights;

/* The elements of a block are numbered with x running fastest. */
static inline BlockElement block_element(const Basis *basis, int block, int index) {
  const int count = block / basis->degree, side = block + 1;
  const int first = index % count + side * (index / count % count + side * (index / count / count));
  return (BlockElement){basis, side, basis->degree * first};
}

static inline int element_node_count(BlockElement element) {
  const int line = element.basis->degree + 1;
  return IN_BLOCK(line);
}

/* The block's node that is the element's, x running fastest in both. */
static inline int element_node(BlockElement element, int index) {
  const int line = element.basis->degree + 1;
  return element.first_node + index % line +
         element.side * (index / line % line + element.side * (index / line / line));
}

/* Finds the weights at the point, or at the element's surface next to a point outside. Returns the
 * distance between the two. */
double element_locate(BlockElement element, Vector3 *block_points, const Vector3 point,
                      PointWeights *weights);

double element_value(BlockElement element, const PointWeights *weights, const double *block_values);

#endif
