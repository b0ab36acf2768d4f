#include "linear/gauss_seidel.h"

#include <stdbool.h>

typedef struct {
  PetscInt first, end, length; /* the first two are this rank's rows */
  const PetscInt *columns;
  const double *values;
} Row;

static bool is_outer(const Row *row, PetscInt entry) {
  return row->columns[entry] < row->first || row->columns[entry] >= row->end;
}

static bool is_lower(const Row *row, PetscInt index, PetscInt entry) {
  return row->columns[entry] >= row->first && row->columns[entry] < index &&
         row->values[entry] != 0;
}

static PetscErrorCode allocate(Mat matrix, Row row, GaussSeidel *smoother) {
  const int32_t count = smoother->count = (int32_t)(row.end - row.first);
  PetscInt *outer_counts;
  PetscCall(PetscCalloc1(count, &outer_counts));
  PetscCall(PetscCalloc3(count + 1, &smoother->starts, count, &smoother->diagonal, count,
                         &smoother->inverse));
  for (int32_t i = 0; i < count; i++) {
    int32_t lower = 0;
    PetscCall(MatGetRow(matrix, row.first + i, &row.length, &row.columns, &row.values));
    for (PetscInt entry = 0; entry < row.length; entry++) {
      lower += is_lower(&row, row.first + i, entry);
      outer_counts[i] += is_outer(&row, entry);
    }
    PetscCall(MatRestoreRow(matrix, row.first + i, &row.length, &row.columns, &row.values));
    smoother->starts[i + 1] =
        smoother->starts[i] + (lower + ENTRIES_IN_GROUP - 1) / ENTRIES_IN_GROUP;
  }
  PetscCall(PetscCalloc1(smoother->starts[count], &smoother->groups));
  int ranks;
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  if (ranks > 1)
    PetscCall(MatCreateAIJ(comm, count, count, PETSC_DETERMINE, PETSC_DETERMINE, 0, NULL, 0,
                           outer_counts, &smoother->outer));
  return PetscFree(outer_counts);
}

/* The diagonal takes up the entries' rounding. Across thin cells it would outweigh the couplings
 * along them. `inverse` gets the size of the outer entries. */
static PetscErrorCode copy_row(const Row *row, int32_t i, GaussSeidel *smoother) {
  EntryGroup *groups = smoother->groups + smoother->starts[i];
  int32_t lower = 0;
  for (PetscInt entry = 0; entry < row->length; entry++)
    lower += is_lower(row, row->first + i, entry);
  /* The padding comes first: the last entries wait for the rows just before this one. */
  int32_t place = (ENTRIES_IN_GROUP - lower % ENTRIES_IN_GROUP) % ENTRIES_IN_GROUP;
  for (int32_t padding = 0; padding < place; padding++)
    groups->columns[padding] = PetscMax(i - 64 - padding, 0);
  for (PetscInt entry = 0; entry < row->length; entry++) {
    const double value = row->values[entry];
    const int32_t column = (int32_t)(row->columns[entry] - row->first);
    if (is_outer(row, entry)) {
      smoother->inverse[i] += fabs(value);
      PetscCall(
          MatSetValue(smoother->outer, row->first + i, row->columns[entry], -value, INSERT_VALUES));
    } else if (column == i) {
      smoother->diagonal[i] += value;
    } else if (is_lower(row, row->first + i, entry)) {
      groups[place / ENTRIES_IN_GROUP].columns[place % ENTRIES_IN_GROUP] = column;
      groups[place / ENTRIES_IN_GROUP].values[place % ENTRIES_IN_GROUP] = (float)value;
      place++;
      smoother->diagonal[i] += value - (float)value;
      smoother->diagonal[column] += value - (float)value;
    }
  }
  return 0;
}

PetscErrorCode gauss_seidel_create(Mat matrix, GaussSeidel *smoother) {
  *smoother = (GaussSeidel){0};
  Row row = {0};
  PetscCall(MatGetOwnershipRange(matrix, &row.first, &row.end));
  PetscCall(allocate(matrix, row, smoother));
  for (int32_t i = 0; i < smoother->count; i++) {
    PetscCall(MatGetRow(matrix, row.first + i, &row.length, &row.columns, &row.values));
    PetscCall(copy_row(&row, i, smoother));
    PetscCall(MatRestoreRow(matrix, row.first + i, &row.length, &row.columns, &row.values));
  }
  /* The passes converge if twice the pivot exceeds the diagonal and the outer entries together. */
  for (int32_t i = 0; i < smoother->count; i++)
    smoother->inverse[i] =
        1 / fmax(smoother->diagonal[i], 0.6 * (smoother->diagonal[i] + smoother->inverse[i]));
  if (!smoother->outer)
    return 0;
  PetscCall(MatAssemblyBegin(smoother->outer, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(smoother->outer, MAT_FINAL_ASSEMBLY);
}

void gauss_seidel_destroy(GaussSeidel *smoother) {
  (void)PetscFree3(smoother->starts, smoother->diagonal, smoother->inverse);
  (void)PetscFree(smoother->groups);
  (void)MatDestroy(&smoother->outer);
}

static inline double row_times(const EntryGroup *group, const EntryGroup *end, const double *x) {
  double sums[ENTRIES_IN_GROUP] = {0};
  for (; group < end; group++)
    for (int k = 0; k < ENTRIES_IN_GROUP; k++)
      sums[k] += group->values[k] * x[group->columns[k]];
  return (sums[0] + sums[1]) + sums[2] + sums[3];
}

/* The row is a column of the upper triangle too. */
static inline void subtract_column(const EntryGroup *group, const EntryGroup *end, double factor,
                                   double *sums) {
  for (; group < end; group++)
    for (int k = 0; k < ENTRIES_IN_GROUP; k++)
      sums[group->columns[k]] -= group->values[k] * factor;
}

static void pass_forward(const GaussSeidel *smoother, const double *restrict b, double *restrict x,
                         double *restrict residual) {
  for (int32_t i = 0; i < smoother->count; i++) {
    const EntryGroup *first = smoother->groups + smoother->starts[i],
                     *end = smoother->groups + smoother->starts[i + 1];
    const double rest = b[i] - row_times(first, end, x);
    x[i] = smoother->inverse[i] * rest;
    residual[i] = rest - smoother->diagonal[i] * x[i];
    subtract_column(first, end, x[i], residual);
  }
}

static void pass_backward(const GaussSeidel *smoother, double *restrict rest, double *restrict x) {
  for (int32_t i = smoother->count - 1; i >= 0; i--) {
    const EntryGroup *first = smoother->groups + smoother->starts[i],
                     *end = smoother->groups + smoother->starts[i + 1];
    const double product = row_times(first, end, x) + smoother->diagonal[i] * x[i];
    x[i] += smoother->inverse[i] * (rest[i] - product);
    subtract_column(first, end, x[i], rest);
  }
}

PetscErrorCode gauss_seidel_forward(const GaussSeidel *smoother, Vec b, Vec x, Vec residual) {
  const double *b_values;
  double *x_values, *residual_values;
  PetscCall(VecGetArrayRead(b, &b_values));
  PetscCall(VecGetArray(x, &x_values));
  PetscCall(VecGetArray(residual, &residual_values));
  pass_forward(smoother, b_values, x_values, residual_values);
  PetscCall(VecRestoreArrayRead(b, &b_values));
  PetscCall(VecRestoreArray(x, &x_values));
  PetscCall(VecRestoreArray(residual, &residual_values));
  return smoother->outer ? MatMultAdd(smoother->outer, x, residual, residual) : 0;
}

PetscErrorCode gauss_seidel_backward(const GaussSeidel *smoother, Vec b, Vec x, Vec work) {
  double *x_values, *rest;
  PetscCall(smoother->outer ? MatMultAdd(smoother->outer, x, b, work) : VecCopy(b, work));
  PetscCall(VecGetArray(x, &x_values));
  PetscCall(VecGetArray(work, &rest));
  pass_backward(smoother, rest, x_values);
  PetscCall(VecRestoreArray(x, &x_values));
  return VecRestoreArray(work, &rest);
}
