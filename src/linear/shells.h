/* The matrices, transfers and smoothers of the levels, as PETSc's shell objects. A Laplacian must
 * outlive them. All calls are collective. */
#ifndef OCTAFLOW_LINEAR_SHELLS_H
#define OCTAFLOW_LINEAR_SHELLS_H

#include "linear/laplacian.h"
#include <petscksp.h>

PetscErrorCode shells_create_exact(Laplacian *finest, Mat *matrix);

/* The next Laplacian in the array is the coarser one. `kept` gets the level's matrix, which the PC
 * owns. */
PetscErrorCode shells_set_level(PC pc, int petsc_level, Laplacian *laplacian, Mat *kept);

#endif
