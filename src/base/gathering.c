#include "base/gathering.h"

#include "base/ranks.h"

/* A pass over so many takes as long as an exchange with all neighbours. */
enum { FEWEST_ENTRIES_ON_A_RANK = 512 * 27 };

PetscErrorCode gathering_count(MPI_Comm comm, PetscInt most_on_one_rank, int row_length,
                               PetscInt *count) {
  PetscLayout layout;
  const PetscInt *starts;
  PetscCall(PetscLayoutCreateFromSizes(comm, *count, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscLayoutGetRanges(layout, &starts));
  const int64_t rank = rank_of(comm), ranks = rank_count(comm), total = starts[ranks];
  int64_t group = 1; /* a power of two, which is compact along the space-filling curve */
  while (group < ranks && (total <= most_on_one_rank ||
                           group * total * row_length < ranks * FEWEST_ENTRIES_ON_A_RANK))
    group *= 2;
  *count = rank % group ? 0 : starts[PetscMin(rank + group, ranks)] - starts[rank];
  return PetscLayoutDestroy(&layout);
}

typedef struct {
  PetscInt count, *rows, *columns;
  double *values;
} Entries;

static PetscErrorCode list_entries(Mat matrix, Entries *entries) {
  MatInfo info;
  PetscInt first, end, length;
  const PetscInt *columns;
  const double *values;
  PetscCall(MatGetInfo(matrix, MAT_LOCAL, &info));
  const size_t most = (size_t)info.nz_used;
  PetscCall(PetscMalloc3(most, &entries->rows, most, &entries->columns, most, &entries->values));
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  for (PetscInt row = first; row < end; row++) {
    PetscCall(MatGetRow(matrix, row, &length, &columns, &values));
    for (PetscInt i = 0; i < length; i++, entries->count++) {
      entries->rows[entries->count] = row;
      entries->columns[entries->count] = columns[i];
      entries->values[entries->count] = values[i];
    }
    PetscCall(MatRestoreRow(matrix, row, &length, &columns, &values));
  }
  return 0;
}

/* MatCreateSubMatrix would give every rank a list of all columns. */
PetscErrorCode gathering_move(PetscInt rows, PetscInt columns, Mat *matrix) {
  MPI_Comm comm = PetscObjectComm((PetscObject)*matrix);
  PetscInt old_rows, old_columns;
  PetscCall(MatGetLocalSize(*matrix, &old_rows, &old_columns));
  int moves = rows != old_rows || columns != old_columns;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &moves, 1, MPI_INT, MPI_LOR, comm));
  if (!moves)
    return 0;
  Entries entries = {0};
  Mat moved;
  PetscCall(list_entries(*matrix, &entries));
  PetscCall(MatCreateAIJ(comm, rows, columns, PETSC_DETERMINE, PETSC_DETERMINE, 0, NULL, 0, NULL,
                         &moved));
  PetscCall(MatSetPreallocationCOO(moved, entries.count, entries.rows, entries.columns));
  PetscCall(MatSetValuesCOO(moved, entries.values, INSERT_VALUES));
  PetscCall(MatDestroy(matrix));
  *matrix = moved;
  return PetscFree3(entries.rows, entries.columns, entries.values);
}
