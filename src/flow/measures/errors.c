#include "flow/measures/errors.h"

#include "fem/kernels/cell.h"
#include "fem/layout/sweep.h"
#include "flow/measures/field_error.h"

/* An expression's gradient is a difference over this part of a cell. */
static const double DIFFERENCE_STEP = 1e-5;

enum { POINTS = CORNERS * LANES, VELOCITY_L2 = 0, VELOCITY_H1, PRESSURE_SQUARED, SUMS };

typedef struct {
  Lanes sums[SUMS];
  double *pressure_sums; /* of the error, for each part */
  Comparison of;
  PetscErrorCode code;
} Integrals;

typedef struct {
  Lanes points[3][8], weights[8];
  CellMetric metrics[8];
} Cell;

static void load_cell(const Window *window, int x, int y, Cell *cell) {
  const Batch *batch = window->batch;
  const int side = window->level->side, first[3] = {x, y, window->z};
  const ptrdiff_t plane = (ptrdiff_t)side * side;
  CellDerivatives shape[DIM];
  for (int j = 0; j < DIM; j++) {
    if (batch->is_curved) {
      const Lanes *lower = batch_points(batch, side, j, window->z);
      cell_load(lower, lower + plane, x + y * side, side, cell->points[j]);
    } else {
      for (int corner = 0; corner < CORNERS; corner++)
        cell->points[j][corner] =
            batch->origin[j] + batch->size[j] * ((first[j] + (corner >> j & 1)) / (side - 1.0));
    }
    cell_differentiate(cell->points[j], &shape[j]);
    cell_interpolate(DIM, cell->points[j]);
  }
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    cell->metrics[point] = cell_metric(shape, point);
    cell->weights[point] =
        GAUSS_WEIGHT * batch_filled_lanes(batch) * cell->metrics[point].determinant;
  }
}

static void evaluate_shifted(Integrals *integrals, const Expression *expression, const Cell *cell,
                             int axis, double shift, Lanes values[8]) {
  Vector3 list[POINTS] = {{0}};
  for (int i = 0; i < POINTS; i++) {
    for (int j = 0; j < DIM; j++)
      list[i][j] = cell->points[j][i / LANES][i % LANES];
    list[i][axis] += shift;
  }
  if (!integrals->code)
    integrals->code =
        expression_evaluate(expression, integrals->of.time, POINTS, list, (double *)values);
}

static void evaluate_expressions(Integrals *integrals, const Cell *cell, bool is_pressure,
                                 ExactValues exact[8]) {
  const CaseFields *given = integrals->of.expressions;
  const double shift = DIFFERENCE_STEP * edge_of_volume(cell->metrics[0].determinant[0]);
  Lanes values[8] = {0};
  for (int l = 0; l < (is_pressure ? 1 : DIM); l++) {
    evaluate_shifted(integrals, is_pressure ? given->pressure : given->velocity[l], cell, 0, 0,
                     values);
    for (int point = 0; point < CORNERS; point++)
      exact[point].pressure = exact[point].velocity[l] = values[point];
    for (int j = 0; !is_pressure && j < DIM; j++) {
      evaluate_shifted(integrals, given->velocity[l], cell, j, shift, values);
      for (int point = 0; point < CORNERS; point++)
        exact[point].gradient[l][j] = (values[point] - exact[point].velocity[l]) / shift;
    }
  }
}

static void add_velocity_error(const Cell *cell, int l, Lanes values[8], const ExactValues exact[8],
                               Lanes *sums) {
  CellDerivatives derivatives;
  cell_differentiate(values, &derivatives);
  cell_interpolate(DIM, values);
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    Lanes gradient[3], error = values[point] - exact[point].velocity[l];
    sums[VELOCITY_L2] += cell->weights[point] * error * error;
    cell_gradient(&cell->metrics[point], &derivatives, point, gradient);
    const Lanes inverse = 1 / cell->metrics[point].determinant;
    for (int j = 0; j < DIM; j++) {
      error = gradient[j] * inverse - exact[point].gradient[l][j];
      sums[VELOCITY_H1] += cell->weights[point] * error * error;
    }
  }
}

static void add_pressure_error(const Batch *batch, const Cell *cell, Lanes values[8],
                               const ExactValues exact[8], Integrals *integrals) {
  Lanes sum = lanes_of(0);
  cell_interpolate(DIM, values);
  for (int point = 0; point < CORNERS; point++) {
    const Lanes error = values[point] - exact[point].pressure;
    sum += cell->weights[point] * error;
    integrals->sums[PRESSURE_SQUARED] += cell->weights[point] * error * error;
  }
  const Forest *forest = integrals->of.space->forest;
  for (int lane = 0; lane < LANES && batch->leaves[lane] != NO_LEAF; lane++)
    integrals
        ->pressure_sums[forest->mesh->part_of_tree[forest->leaves[batch->leaves[lane]].tree]] +=
        sum[lane];
}

static void integrate_plane(const Window *window, Integrals *integrals, bool is_pressure) {
  const int block = window->level->block;
  for (int index = 0; window_starts_cells(window) && index < block * block; index++) {
    const int x = index % block, y = index / block;
    Cell cell;
    ExactValues exact[8];
    load_cell(window, x, y, &cell);
    if (integrals->of.compiled)
      integrals->of.compiled(cell.points, integrals->of.time, exact);
    else
      evaluate_expressions(integrals, &cell, is_pressure, exact);
    for (int l = 0; l < (is_pressure ? 1 : DIM); l++) {
      Lanes values[8];
      cell_load(window->input[l][HERE], window->input[l][ABOVE], x + y * (block + 1), block + 1,
                values);
      if (is_pressure)
        add_pressure_error(window->batch, &cell, values, exact, integrals);
      else
        add_velocity_error(&cell, l, values, exact, integrals->sums);
    }
  }
}

static void velocity_plane(const Window *window, void *integrals) {
  integrate_plane(window, integrals, false);
}

static void pressure_plane(const Window *window, void *integrals) {
  integrate_plane(window, integrals, true);
}

/* All lanes at once, since the paper's tables need the errors of every step. */
static PetscErrorCode measure_trilinear(const Comparison *comparison, FlowErrors *errors) {
  const Space *space = comparison->space;
  double *const *velocity = comparison->velocity;
  Integrals integrals = {.pressure_sums = space->part_sums, .of = *comparison};
  PetscCall(PetscArrayzero(integrals.pressure_sums, space->part_count));
  sweep_run(&space->levels[0], &(Sweep){.input_count = DIM,
                                        .inputs = {velocity[0], velocity[1], velocity[2]},
                                        .box_kernel = velocity_plane,
                                        .curved_kernel = velocity_plane,
                                        .kernel_context = &integrals});
  sweep_run(&space->levels[0], &(Sweep){.input_count = 1,
                                        .inputs = {comparison->pressure},
                                        .box_kernel = pressure_plane,
                                        .curved_kernel = pressure_plane,
                                        .kernel_context = &integrals});
  PetscCall(error_agree(space->comm, integrals.code));
  double sums[SUMS];
  for (int i = 0; i < SUMS; i++)
    sums[i] = lanes_total(integrals.sums[i]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_DOUBLE, MPI_SUM, space->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, integrals.pressure_sums, space->part_count, MPI_DOUBLE,
                             MPI_SUM, space->comm));
  double of_mean = 0;
  for (int32_t part = 0; part < space->part_count; part++)
    of_mean += PetscSqr(integrals.pressure_sums[part]) / space->part_volumes[part];
  *errors = (FlowErrors){sqrt(sums[VELOCITY_L2]), sqrt(sums[VELOCITY_H1]),
                         sqrt(fmax(sums[PRESSURE_SQUARED] - of_mean, 0))};
  return 0;
}

PetscErrorCode errors_measure(const Comparison *comparison, FlowErrors *errors) {
  const Space *space = comparison->space;
  if (space->forest->degree == 1 && !space->distance)
    return measure_trilinear(comparison, errors);
  PetscCheck(!comparison->compiled, space->comm, PETSC_ERR_SUP, "compiled solutions need degree 1");
  const CaseFields *exact = comparison->expressions;
  SquaredError error;
  double squares = 0, gradients = 0;
  for (int l = 0; l < DIM; l++) {
    PetscCall(field_error_measure(space, comparison->velocity[l], exact->velocity[l],
                                  comparison->time, true, &error));
    squares += error.whole;
    gradients += error.gradient;
  }
  PetscCall(field_error_measure(space, comparison->pressure, exact->pressure, comparison->time,
                                false, &error));
  *errors = (FlowErrors){sqrt(squares), sqrt(gradients), sqrt(error.about_means)};
  return 0;
}
