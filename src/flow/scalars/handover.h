/* Carries the scalars to another mesh, with their totals. The histories travel as differences from
 * the newest fields, as the velocity's do. All calls are collective. */
#ifndef OCTAFLOW_FLOW_SCALARS_HANDOVER_H
#define OCTAFLOW_FLOW_SCALARS_HANDOVER_H

#include "flow/scalars/scalars.h"

typedef struct {
  double mean, previous, rates[HISTORY]; /* the last two are integrals of those differences */
} ScalarTotals;

/* Before the fields are transferred, and after it. */
void handover_pack(const Scalars *scalars, ScalarTotals totals[CASE_MAX_SCALARS]);
PetscErrorCode handover_unpack(Scalars *scalars, const ScalarTotals totals[CASE_MAX_SCALARS]);

/* Once the newest rates are evaluated on the new mesh. */
void handover_complete(const Scalars *scalars);

#endif
