/* Builds the space of a forest. */
#ifndef OCTAFLOW_FEM_SPACE_CREATE_H
#define OCTAFLOW_FEM_SPACE_CREATE_H

#include "fem/space.h"

/* Collective. Borrows the forest. */
PetscErrorCode space_create(const Forest *forest, Space **space);

/* The same, but leaves that this rank had in `old` keep their geometry and stencils. */
PetscErrorCode space_create_after(const Space *old, const Forest *forest, Space **space);

void space_destroy(Space **space);

#endif
