#include "fem/layout/hanging.h"

#include <assert.h>

HangingRule hanging_rule(const Basis *basis, Hanging hanging, int block, const int node[3],
                         int sources[MAX_SOURCES]) {
  static const double WHOLE[] = {1};
  const int degree = basis->degree;
  HangingRule rule = {{WHOLE, WHOLE}, {1, 1}};
  int first = 0, strides[2] = {0, 0}, spans = 0;
  for (int axis = 0, stride = 1; axis < DIM; axis++, stride *= block + 1) {
    const int in_halves = node[axis] + (hanging.corner >> axis & 1) * block;
    const int within = in_halves % (2 * degree);
    if (within == 0 || (within == degree && degree % 2 == 0)) {
      first += in_halves / 2 * stride;
      continue;
    }
    assert(spans < 2); /* the node lies on a face of the parent */
    first += (in_halves - within) / 2 * stride;
    rule.weights[spans] = basis->halves[within];
    rule.counts[spans] = degree + 1;
    strides[spans++] = stride;
  }
  if (degree == 1 && spans == 1)
    rule = (HangingRule){{rule.weights[0], rule.weights[0]}, {2, 2}};
  for (int i = 0; i < hanging_source_count(&rule); i++)
    sources[i] = first + i % rule.counts[0] * strides[0] + i / rule.counts[0] * strides[1];
  return rule;
}

void hanging_parent_place(const Basis *basis, Hanging hanging, int block, int node,
                          double place[3]) {
  place[2] = 0;
  for (int axis = 0; axis < DIM; axis++, node /= block + 1)
    place[axis] = 2 * basis_place(basis, block, node % (block + 1)) - (hanging.corner >> axis & 1);
}
