/* The explicit terms of the scalars' equations. The same sweep measures them for the status. */
#ifndef OCTAFLOW_FLOW_SCALARS_RATES_H
#define OCTAFLOW_FLOW_SCALARS_RATES_H

#include "flow/scalars/scalars.h"

/* Collective. Runs this sweep of the momentum operator, and with it that of the first scalar. */
PetscErrorCode rates_sweep_with_momentum(Scalars *scalars, Sweep momentum);

/* Collective; it follows that. Completes the newest rates, and adds the scalars' limits to those of
 * the velocity. A blow-up is an ERROR_DIVERGED. */
PetscErrorCode rates_update(Scalars *scalars);

/* Collective. After a step and before the update: adds to the two older rates, times the sign, what
 * an implicit scheme keeps out of them. */
void rates_convert_history(Scalars *scalars, double sign);

#endif
