#include "fem/graded/spacing.h"

/* A linear element: its conductance and its mass matrix. */
typedef struct {
  Lanes conductance, start, across, end;
} LineCell;

static void describe_spectral(int degree, int cells, const Lanes *widths, LineNode *line) {
  const double *weights = basis_of_degree(degree)->weights;
  for (int cell = 0; cell < cells; cell++, line += degree) {
    line->conductance = 1 / widths[cell];
    for (int i = 0; i <= degree; i++) {
      line[i].weight += weights[i] * widths[cell];
      line[i].crossings = lanes_max(line[i].crossings, line->conductance);
    }
  }
}

static void describe_linear(int count, const LineCell *cells, LineNode *line) {
  for (const LineCell *cell = cells; cell < cells + count; cell++, line++) {
    line->conductance = cell->conductance;
    line->next_mass = cell->across;
    line->next_weight = cell->start + cell->across;
    line[0].weight += line->next_weight;
    line[0].own_mass += cell->start;
    line[1].weight = cell->end + cell->across;
    line[1].own_mass = cell->end;
  }
}

/* The multigrid gives the node between the two the mean of the ends, wherever it lies. */
static LineCell join(LineCell a, LineCell b) {
  const Lanes middle = (a.end + b.start) / 4;
  return (LineCell){(a.conductance + b.conductance) / 4, a.start + a.across + middle,
                    (a.across + b.across) / 2 + middle, b.end + b.across + middle};
}

static void describe_axis(const Forest *forest, int axis, const Lanes *coordinates, Batch *batch) {
  int depth = 0, count = forest_leaf_cells(forest);
  Lanes widths[MAX_BLOCK];
  for (int i = 0; i < count; i++, coordinates += forest->degree)
    widths[i] = coordinates[forest->degree] - coordinates[0];
  for (; forest->degree >> depth > 1; depth++)
    describe_spectral(forest->degree >> depth, count, widths, batch->lines[depth][axis]);
  LineCell cells[MAX_BLOCK];
  for (int i = 0; i < count; i++)
    cells[i] = (LineCell){1 / widths[i], widths[i] / 3, widths[i] / 6, widths[i] / 3};
  for (; count > 0; count /= 2, depth++) {
    describe_linear(count, cells, batch->lines[depth][axis]);
    for (ptrdiff_t i = 0; i < count / 2; i++)
      cells[i] = join(cells[2 * i], cells[2 * i + 1]);
  }
}

PetscErrorCode spacing_create(const Forest *forest, Lanes coordinates[3][MAX_BLOCK + 1],
                              Batch *batch) {
  size_t count = 0;
  for (int block = forest->block; block > 0; block /= 2)
    count += 3 * ((size_t)block + 2);
  PetscCall(lanes_allocate(count * sizeof(LineNode), &batch->spacing));
  LineNode *next = batch->spacing;
  for (int depth = 0; forest->block >> depth > 0; depth++)
    for (int axis = 0; axis < 3; axis++, next += (forest->block >> depth) + 2)
      batch->lines[depth][axis] = next + 1;
  for (int axis = 0; axis < DIM; axis++)
    describe_axis(forest, axis, coordinates[axis], batch);
  for (int depth = 0; DIM == 2 && forest->block >> depth > 0; depth++)
    *batch->lines[depth][2] = unit_depth();
  return 0;
}
