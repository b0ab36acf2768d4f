/* The eddy viscosity of a large-eddy simulation. It lives at the quadrature points: the nodes of
 * each element or, at degree 1, the cells' centres. The momentum sweep finds it, applies its stress
 * and keeps it for the calls below. */
#ifndef OCTAFLOW_FEM_EDDY_EDDY_H
#define OCTAFLOW_FEM_EDDY_EDDY_H

#include "fem/eddy/eddy_points.h"
#include "fem/space.h"

/* Without a model it stays {0}. Destroy it after a failure too. */
PetscErrorCode eddy_create(const Space *space, const CaseTurbulence *settings, Eddy *eddy);
void eddy_destroy(Eddy *eddy);

/* Adds the stress to what a momentum kernel has just left in the window. */
void eddy_add_stress(const Window *window, EddyStress *stress);

/* Collective. Hands (eddy viscosity grad field, grad f_a) to the finisher. */
void eddy_diffuse(const Space *space, const Eddy *eddy, const double *field, RunFinisher finish,
                  void *context);

/* Collective. At each node, the mean of the values around it. */
void eddy_fill_field(const Space *space, const Eddy *eddy, double *field);

#endif
