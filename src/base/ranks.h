/* Small questions about the ranks of a communicator. */
#ifndef OCTAFLOW_BASE_RANKS_H
#define OCTAFLOW_BASE_RANKS_H

#include "base/error.h"
#include <stdint.h>

static inline int rank_of(MPI_Comm comm) {
  int rank;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

static inline int rank_count(MPI_Comm comm) {
  int count;
  MPI_Comm_size(comm, &count);
  return count;
}

/* This rank's run of items in a list that all ranks share. */
typedef struct {
  int64_t first, count, total;
} Share;

/* Collective. */
static inline Share share_of_count(MPI_Comm comm, int64_t count) {
  Share share = {.count = count};
  MPI_Scan(&count, &share.first, 1, MPI_INT64_T, MPI_SUM, comm);
  MPI_Allreduce(&count, &share.total, 1, MPI_INT64_T, MPI_SUM, comm);
  share.first -= count;
  return share;
}

static inline Share share_evenly(MPI_Comm comm, int64_t total) {
  const int64_t rank = rank_of(comm), each = total / rank_count(comm);
  const int64_t extra = total % rank_count(comm);
  return (Share){rank * each + PetscMin(rank, extra), each + (rank < extra), total};
}

/* Collective. Makes the call on the first rank only, and gives all ranks its error code. */
#define ON_FIRST_RANK(comm, call) error_agree(comm, rank_of(comm) == 0 ? (call) : 0)

#endif
