/* Cholesky's factors of a small matrix: on the one rank that has all its rows, or else on each. */
#ifndef OCTAFLOW_LINEAR_FACTORISATION_H
#define OCTAFLOW_LINEAR_FACTORISATION_H

#include <petscpc.h>
#include <stdbool.h>

/* Collective. The PC has its matrix. `is_flat`: its graph is made of lines and planes. */
PetscErrorCode factorisation_set(PC pc, bool is_flat);

#endif
