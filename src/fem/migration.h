/* Carries fields to a space whose leaves are the same, the parents or the descendants of the old.
 * Its degree and its block may differ. */
#ifndef OCTAFLOW_FEM_MIGRATION_H
#define OCTAFLOW_FEM_MIGRATION_H

#include "fem/space.h"

/* Collective. A child interpolates its parent, which keeps the function exactly unless the
 * degree falls. A parent takes
 * its children's values at its nodes. */
PetscErrorCode migrate_fields(const Space *old, const Space *space, int count,
                              double *const *old_fields, double *const *fields);

#endif
