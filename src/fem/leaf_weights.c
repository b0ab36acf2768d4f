#include "fem/leaf_weights.h"

#include "fem/quadrature.h"

void leaf_find_lines(const Space *space, Vector3 *points, LeafLine lines[3]) {
  const Basis *basis = space->levels[0].basis;
  const int side = space->block + 1, degree = basis->degree;
  lines[2] = (LeafLine){.count = 1, .weights = {1}};
  for (ptrdiff_t axis = 0, stride = 1; axis < DIM; axis++, stride *= side) {
    LeafLine *line = &lines[axis];
    *line = (LeafLine){.count = side};
    for (int i = 0; i < side; i++)
      line->places[i] = points[i * stride][axis];
    for (int first = 0; first < space->block; first += degree)
      for (int i = 0; i <= degree; i++)
        line->weights[first + i] +=
            basis->weights[i] * (line->places[first + degree] - line->places[first]);
  }
}

static void weigh_box(const Space *space, Vector3 *points, double *weights) {
  LeafLine lines[3];
  leaf_find_lines(space, points, lines);
  for (int z = 0; z < lines[2].count; z++)
    for (int y = 0; y < lines[1].count; y++)
      for (int x = 0; x < lines[0].count; x++)
        *weights++ = lines[0].weights[x] * lines[1].weights[y] * lines[2].weights[z];
}

static double integrate_function(const Quadrature *rule, int node) {
  const int n = rule->element.basis->degree + 1;
  const double *weight = rule->weights;
  double sum = 0;
  for (int z = 0; z < ALONG_Z(rule->line); z++)
    for (int y = 0; y < rule->line; y++) {
      const double across = rule->values[y][node / n % n] * ALONG_Z(rule->values[z][node / n / n]);
      for (int x = 0; x < rule->line; x++)
        sum += *weight++ * across * rule->values[x][node % n];
    }
  return sum;
}

static void weigh_curved(const Space *space, Vector3 *points, Quadrature *rule, double *weights) {
  for (int i = 0; i < IN_BLOCK(forest_leaf_cells(space->forest)); i++) {
    const BlockElement element = block_element(space->levels[0].basis, space->block, i);
    quadrature_enter(rule, element, points);
    for (int node = 0; node < element_node_count(element); node++)
      weights[element_node(element, node)] += integrate_function(rule, node);
  }
}

PetscErrorCode leaf_weights_create(const Space *space, double **weights) {
  const size_t nodes = (size_t)space->leaf_nodes;
  Quadrature *rule;
  Vector3 *points;
  PetscCall(PetscCalloc1(nodes * space->forest->leaf_count, weights));
  PetscCall(PetscMalloc2(1, &rule, nodes, &points));
  quadrature_prepare(space->levels[0].basis, rule);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    const Batch *batch = &space->batches.items[space->batches.slot_of_leaf[leaf] / LANES];
    space_leaf_points(space, leaf, points);
    if (batch->is_curved && !batch->is_graded)
      weigh_curved(space, points, rule, *weights + leaf * nodes);
    else
      weigh_box(space, points, *weights + leaf * nodes);
  }
  return PetscFree2(rule, points);
}
