#include "fem/layout/halo.h"

enum { HALO_TAG = 7301 };

static PetscErrorCode list_shared_once(Halo *halo, int32_t total) {
  int32_t end = 0;
  for (int i = 0; i < halo->neighbour_count; i++)
    for (int32_t j = 0; j < halo->neighbours[i].count; j++)
      end = PetscMax(end, halo->neighbours[i].nodes[j] + 1);
  for (int32_t i = 0; i < halo->twin_count; i++)
    end = PetscMax(end, PetscMax(halo->twins[i].first, halo->twins[i].second) + 1);
  bool *is_shared;
  PetscCall(PetscCalloc1(end, &is_shared));
  for (int i = 0; i < halo->neighbour_count; i++)
    for (int32_t j = 0; j < halo->neighbours[i].count; j++)
      is_shared[halo->neighbours[i].nodes[j]] = true;
  for (int32_t i = 0; i < halo->twin_count; i++)
    is_shared[halo->twins[i].first] = is_shared[halo->twins[i].second] = true;
  PetscCall(PetscMalloc1(total, &halo->shared));
  for (int32_t node = 0; node < end; node++)
    if (is_shared[node])
      halo->shared[halo->shared_count++] = node;
  return PetscFree(is_shared);
}

PetscErrorCode halo_create(MPI_Comm comm, int neighbour_count, const SharedNodes *neighbours,
                           int32_t twin_count, const Twin *twins, const int32_t *renumbered,
                           Halo *halo) {
  int rank;
  MPI_Comm_rank(comm, &rank);
  *halo = (Halo){.comm = comm, .neighbour_count = neighbour_count};
  PetscCall(PetscCalloc1(neighbour_count, &halo->neighbours));
  int32_t total = 0;
  for (int i = 0; i < neighbour_count; i++) {
    SharedNodes *kept = &halo->neighbours[i];
    kept->rank = neighbours[i].rank;
    halo->lower_count += kept->rank < rank;
    PetscCall(PetscMalloc1(neighbours[i].count, &kept->nodes));
    for (int32_t j = 0; j < neighbours[i].count; j++)
      if (renumbered[neighbours[i].nodes[j]] >= 0)
        kept->nodes[kept->count++] = renumbered[neighbours[i].nodes[j]];
    total += kept->count;
  }
  const size_t values = (size_t)total * HALO_MAX_ARRAYS;
  PetscCall(PetscMalloc1(twin_count, &halo->twins));
  for (int32_t i = 0; i < twin_count; i++)
    if (renumbered[twins[i].first] >= 0)
      halo->twins[halo->twin_count++] =
          (Twin){renumbered[twins[i].second], renumbered[twins[i].first]};
  total += 2 * halo->twin_count;
  PetscCall(PetscMalloc4(values, &halo->sent, values, &halo->received, total, &halo->own,
                         2 * (size_t)neighbour_count, &halo->requests));
  return list_shared_once(halo, total);
}

void halo_destroy(Halo *halo) {
  for (int i = 0; i < halo->neighbour_count; i++)
    (void)PetscFree(halo->neighbours[i].nodes);
  (void)PetscFree(halo->neighbours);
  (void)PetscFree(halo->twins);
  (void)PetscFree(halo->shared);
  (void)PetscFree4(halo->sent, halo->received, halo->own, halo->requests);
}

void halo_begin(const Halo *halo, HaloOperation operation, int count, double *const *arrays) {
  for (int array = 0; array < count; array++)
    for (int32_t i = 0; i < halo->twin_count; i++) {
      double *first = &arrays[array][halo->twins[i].first];
      const double second = arrays[array][halo->twins[i].second];
      *first = operation == HALO_SUM ? *first + second : PetscMax(*first, second);
    }
  size_t offset = 0;
  for (int i = 0; i < halo->neighbour_count; i++) {
    const SharedNodes *neighbour = &halo->neighbours[i];
    const int length = count * neighbour->count;
    MPI_Request *requests = &halo->requests[2 * (size_t)i];
    MPI_Irecv(halo->received + offset, length, MPI_DOUBLE, neighbour->rank, HALO_TAG, halo->comm,
              &requests[0]);
    double *packed = halo->sent + offset;
    for (int array = 0; array < count; array++)
      for (int32_t j = 0; j < neighbour->count; j++)
        *packed++ = arrays[array][neighbour->nodes[j]];
    MPI_Isend(halo->sent + offset, length, MPI_DOUBLE, neighbour->rank, HALO_TAG, halo->comm,
              &requests[1]);
    offset += (size_t)length;
  }
}

static void merge(HaloOperation operation, int32_t count, const int32_t *nodes,
                  const double *values, double *array) {
  if (operation == HALO_SUM)
    for (int32_t j = 0; j < count; j++)
      array[nodes[j]] += values[j];
  else
    for (int32_t j = 0; j < count; j++)
      array[nodes[j]] = PetscMax(array[nodes[j]], values[j]);
}

void halo_end(const Halo *halo, HaloOperation operation, int count, double *const *arrays) {
  MPI_Waitall(2 * halo->neighbour_count, halo->requests, MPI_STATUSES_IGNORE);
  /* One addition commutes, so our own term needs its place only after two lower ranks. */
  const bool reorder = operation == HALO_SUM && halo->lower_count > 1;
  for (int array = 0; array < count; array++) {
    for (int32_t j = 0; reorder && j < halo->shared_count; j++) {
      halo->own[j] = arrays[array][halo->shared[j]];
      arrays[array][halo->shared[j]] = 0;
    }
    const double *message = halo->received;
    for (int i = 0; i < halo->neighbour_count; i++) {
      const SharedNodes *neighbour = &halo->neighbours[i];
      const size_t length = (size_t)neighbour->count;
      merge(operation, neighbour->count, neighbour->nodes, message + array * length, arrays[array]);
      message += count * length;
      if (reorder && i + 1 == halo->lower_count)
        merge(operation, halo->shared_count, halo->shared, halo->own, arrays[array]);
    }
    for (int32_t i = 0; i < halo->twin_count; i++)
      arrays[array][halo->twins[i].second] = arrays[array][halo->twins[i].first];
  }
}

void halo_combine(const Halo *halo, HaloOperation operation, int count, double *const *arrays) {
  for (int first = 0; first < count; first += HALO_MAX_ARRAYS) {
    const int now = PetscMin(count - first, HALO_MAX_ARRAYS);
    halo_begin(halo, operation, now, arrays + first);
    halo_end(halo, operation, now, arrays + first);
  }
}
