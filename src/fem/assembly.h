/* Assembled PETSc matrices over the owned form of the fields of a level of degree 1. Ghosts, unused
 * entries and fixed nodes get rows of the identity. */
#ifndef OCTAFLOW_FEM_ASSEMBLY_H
#define OCTAFLOW_FEM_ASSEMBLY_H

#include "fem/space.h"
#include <petscmat.h>

typedef struct {
  const Space *space;
  const Level *level;
  Mat matrix;
  bool is_gathered;
  double *numbers; /* the global row of each entry of a field; negative if it has none */
  Lanes *stencils; /* 3^DIM for each node of a batch */
  double *values;
} Assembly;

/* Collective. `is_free` is a field that is zero at the fixed nodes, or NULL. */
PetscErrorCode assembly_create(const Space *space, int depth, const double *is_free,
                               Assembly *assembly);

/* Collective. The same with rows for the free nodes alone, which are gathered on fewer ranks. So
 * the matrix does not take fields. */
PetscErrorCode assembly_create_gathered(const Space *space, int depth, const double *is_free,
                                        PetscInt most_on_one_rank, Assembly *assembly);

void assembly_destroy(Assembly *assembly);

/* Collective. The stiffness matrix as the multigrid has it. */
PetscErrorCode assembly_set_stiffness(Assembly *assembly);

/* Collective. cell_matrix summed over the finest level, plus a diagonal given in owned form. */
PetscErrorCode assembly_set_transport(Assembly *assembly, double viscosity,
                                      double *const velocity[3], const double *diagonal);

#endif
