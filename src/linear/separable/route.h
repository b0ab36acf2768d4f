/* Moves the entries of an array to their places in the planes of all ranks, and back. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_ROUTE_H
#define OCTAFLOW_LINEAR_SEPARABLE_ROUTE_H

#include "base/list.h"
#include "fem/layout/level.h"
#include <petscsf.h>

typedef struct {
  int length;                  /* of the runs, and of the squares' rows */
  List squares, runs, singles; /* on this rank, where PetscSF would take several times as long */
  PetscInt own_size;           /* of the planes */
  PetscSF others;
  MPI_Datatype type;
} Route;

/* Collective. `places` has for each entry its place in the planes of all ranks, plus one; or zero.
 * The entries are the doubles of a field of that level, or without one, vectors. */
PetscErrorCode route_create(MPI_Comm comm, const Level *level, PetscInt entry_count,
                            const double *places, PetscInt own_size, Route *route);
void route_destroy(Route *route);

/* Collective. The planes need a spare vector before and after them. On the way back, an entry
 * without a place stays as it is or becomes zero. */
PetscErrorCode route_to_planes(const Route *route, const void *entries, void *planes);
PetscErrorCode route_from_planes(const Route *route, void *planes, void *entries);

#endif
