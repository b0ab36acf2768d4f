#include "flow/measures/field_error.h"

#include "fem/immersed/cut_cells.h"
#include "fem/quadrature.h"

/* An expression's gradient is a central difference over this part of an element. */
static const double DIFFERENCE_STEP = 1e-5;

/* Kept as a running mean, since a pressure's offset may be far larger than its error. */
typedef struct {
  double volume, mean;
} PartMean;

typedef struct {
  const Expression *exact;
  double time;
  bool wants_gradient;
  SquaredError sums;
  Quadrature quadrature;
  Vector3 shifted[MAX_GAUSS_POINTS], gradients[MAX_GAUSS_POINTS];
  double found[MAX_GAUSS_POINTS], given[2][MAX_GAUSS_POINTS];
} Integrator;

static PetscErrorCode add_value_error(Integrator *work, const double *values, PartMean *part) {
  Quadrature *quadrature = &work->quadrature;
  PetscCall(expression_evaluate(work->exact, work->time, (size_t)quadrature->count,
                                quadrature->points, work->given[0]));
  quadrature_values(quadrature, values, work->found);
  for (int i = 0; i < quadrature->count; i++) {
    const double weight = quadrature->weights[i], error = work->found[i] - work->given[0][i];
    const double surprise = error - part->mean;
    part->volume += weight;
    part->mean += surprise * (weight / part->volume);
    work->sums.about_means += weight * surprise * (error - part->mean);
    work->sums.whole += weight * error * error;
  }
  return 0;
}

static PetscErrorCode add_gradient_error(Integrator *work, const double *values) {
  const Quadrature *quadrature = &work->quadrature;
  const int count = quadrature->count;
  double steepest = 0;
  for (int axis = 0; axis < DIM; axis++)
    steepest = fmax(steepest, vector3_norm(quadrature->axis_gradients[0][axis]));
  const double shift = DIFFERENCE_STEP / steepest;
  quadrature_gradients(quadrature, values, work->gradients);
  for (int j = 0; j < DIM; j++) {
    for (int side = 0; side < 2; side++) {
      memcpy(work->shifted, quadrature->points, sizeof(Vector3) * count);
      for (int i = 0; i < count; i++)
        work->shifted[i][j] += side ? shift : -shift;
      PetscCall(expression_evaluate(work->exact, work->time, (size_t)count, work->shifted,
                                    work->given[side]));
    }
    for (int i = 0; i < count; i++) {
      const double slope = (work->given[1][i] - work->given[0][i]) / (2 * shift);
      work->sums.gradient += quadrature->weights[i] * PetscSqr(work->gradients[i][j] - slope);
    }
  }
  return 0;
}

static PetscErrorCode add_leaf(Integrator *work, const Space *space, Vector3 *points,
                               const double *values, const double *distances, PartMean *part) {
  const int cells = forest_leaf_cells(space->forest);
  for (int cell = 0; cell < IN_BLOCK(cells); cell++) {
    const BlockElement element = block_element(space->levels[0].basis, space->block, cell);
    if (space->distance && !cell_is_positive(space, distances, element.first_node))
      continue;
    quadrature_enter(&work->quadrature, element, points);
    PetscCall(add_value_error(work, values, part));
    if (work->wants_gradient)
      PetscCall(add_gradient_error(work, values));
  }
  return 0;
}

static PetscErrorCode sum_over_ranks(const Space *space, const PartMean *parts,
                                     SquaredError *error) {
  double(*wholes)[2];
  PetscCall(PetscMalloc1(space->part_count, &wholes));
  for (int32_t i = 0; i < space->part_count; i++) {
    wholes[i][0] = parts[i].volume;
    wholes[i][1] = parts[i].volume * parts[i].mean;
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, wholes, 2 * space->part_count, MPI_DOUBLE, MPI_SUM, space->comm));
  for (int32_t i = 0; i < space->part_count; i++)
    if (wholes[i][0] > 0)
      error->about_means += parts[i].volume * PetscSqr(parts[i].mean - wholes[i][1] / wholes[i][0]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, error, sizeof *error / sizeof(double), MPI_DOUBLE,
                             MPI_SUM, space->comm));
  return PetscFree(wholes);
}

PetscErrorCode field_error_measure(const Space *space, const double *field, const Expression *exact,
                                   double time, bool wants_gradient, SquaredError *error) {
  const Forest *forest = space->forest;
  Integrator *work;
  PartMean *parts;
  Vector3 *points;
  double *values, *distances;
  PetscCall(PetscCalloc5(space->leaf_nodes, &distances, 1, &work, space->part_count, &parts,
                         space->leaf_nodes, &points, space->leaf_nodes, &values));
  work->exact = exact;
  work->time = time;
  work->wants_gradient = wants_gradient;
  quadrature_prepare(space->levels[0].basis, &work->quadrature);
  PetscErrorCode code = 0;
  for (int32_t leaf = 0; leaf < forest->leaf_count && !code; leaf++) {
    space_leaf_points(space, leaf, points);
    space_read_leaf(space, field, leaf, values);
    space_read_leaf(space, space->distance, leaf, distances);
    code = add_leaf(work, space, points, values, distances,
                    &parts[forest->mesh->part_of_tree[forest->leaves[leaf].tree]]);
  }
  *error = work->sums;
  PetscCall(sum_over_ranks(space, parts, error));
  PetscCall(PetscFree5(distances, work, parts, points, values));
  return error_agree(space->comm, code);
}
