/* A force without curl, in a form that a pressure can balance exactly.
 *
 * Its values at the nodes are no discrete gradient, and the difference would stir a fluid at rest.
 * So each leaf integrates the force to a potential P of its own. The force is then D P / m, and the
 * stabilisation acts on p - P. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_POTENTIAL_H
#define OCTAFLOW_FLOW_EQUATIONS_POTENTIAL_H

#include "fem/space.h"

/* Collective. If the force has no curl, replaces its values and gives S P as a new field, to be
 * released with free. Otherwise gives NULL. */
PetscErrorCode potential_replace_force(const Space *space, Expression *const force[3],
                                       double *const values[3], double **stabilisation);

#endif
