#include "insitu/agreement.h"

#include <stdio.h>
#include <unistd.h>

enum { STATUS_BAD_INPUT = 2, POLL_MICROSECONDS = 2000 };

static void wait_or_end_job(const Agreement *agreement, MPI_Request *request, int rank,
                            const char *failure) {
  const double deadline = MPI_Wtime() + agreement->patience;
  for (;;) {
    int is_complete;
    MPI_Test(request, &is_complete, MPI_STATUS_IGNORE);
    if (is_complete)
      return;
    if (MPI_Wtime() > deadline)
      break;
    usleep(POLL_MICROSECONDS);
  }
  fprintf(
      stderr,
      "error: on rank %d, %s\nOther ranks have been stuck inside the script for %g s, so the "
      "job ends here. Mend the script, then continue from the last checkpoint with --restart.\n",
      rank, failure, agreement->patience);
  MPI_Abort(MPI_COMM_WORLD, STATUS_BAD_INPUT);
}

int agreement_count_failures(Agreement *agreement, const char *failure) {
  int rank, size;
  MPI_Comm_rank(agreement->comm, &rank);
  MPI_Comm_size(agreement->comm, &size);
  int count = failure != NULL;
  MPI_Request request;
  MPI_Iallreduce(MPI_IN_PLACE, &count, 1, MPI_INT, MPI_SUM, agreement->comm, &request);
  if (failure)
    wait_or_end_job(agreement, &request, rank, failure);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  if (count == 0)
    return 0;

  int first = failure ? rank : size;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, agreement->comm);
  if (rank == first && count == size)
    snprintf(agreement->message, sizeof agreement->message, "%s", failure);
  else if (rank == first)
    snprintf(agreement->message, sizeof agreement->message, "on rank %d, %s", rank, failure);
  MPI_Bcast(agreement->message, sizeof agreement->message, MPI_CHAR, first, agreement->comm);
  return count;
}
