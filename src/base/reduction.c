#include "base/reduction.h"

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI_User_function has these types */
static void combine(void *theirs, void *ours, int *count, MPI_Datatype *type) {
  (void)type;
  const Reduction *from = theirs;
  for (Reduction *to = ours, *end = to + *count; to < end; to++, from++)
    for (int i = 0; i < REDUCTION_SIZE; i++) {
      to->sums[i] += from->sums[i];
      to->maxima[i] = fmax(to->maxima[i], from->maxima[i]);
    }
}

PetscErrorCode reduction_combine(MPI_Comm comm, Reduction *reduction) {
  MPI_Datatype type;
  MPI_Op operation;
  PetscCallMPI(MPI_Type_contiguous(2 * REDUCTION_SIZE, MPI_DOUBLE, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCallMPI(MPI_Op_create(combine, 1, &operation));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, reduction, 1, type, operation, comm));
  PetscCallMPI(MPI_Op_free(&operation));
  PetscCallMPI(MPI_Type_free(&type));
  return 0;
}
