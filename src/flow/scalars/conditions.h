/* One scalar's boundary conditions, node by node. A given value fixes its nodes. A flux or a
 * transfer is an exchange: load - conductance c enters each of its nodes. */
#ifndef OCTAFLOW_FLOW_SCALARS_CONDITIONS_H
#define OCTAFLOW_FLOW_SCALARS_CONDITIONS_H

#include "flow/reports.h"
#include "flow/scalars/body_conditions.h"
#include "flow/scalars/face_table.h"

typedef struct {
  const FaceTable *table;
  const Space *space;
  int index; /* of the scalar in the case */

  BodyConditions *bodies;            /* NULL if there are none */
  const double *mass, *inverse_mass; /* the space's, or those of the bodies' conditions */
  double volume, own_volume;         /* the sum of that mass, and this rank's part */

  NodeList fixed; /* without normals, and with the first values only */
  bool *is_fixed; /* over the skeleton */
  bool has_fixed; /* on any rank, like the next two */
  bool has_exchange, depends_on_time;

  NodeSet exchange;
  double *loads, *conductances;                           /* of those nodes */
  double *face_loads, *face_conductances, *face_ambients; /* as in the table of faces */
  double exchange_rate;                                   /* the most conductance over the mass */

  double time;      /* of the values; NaN before the first */
  ValueRange given; /* the values and ambients; a flux makes one end infinite */
} ScalarConditions;

/* Collective. Destroy them after a failure too. */
PetscErrorCode conditions_create(const FaceTable *table, const BodyCells *cells, int index,
                                 ScalarConditions *conditions);
void conditions_destroy(ScalarConditions *conditions);

const CaseScalarCondition *conditions_of_patch(const ScalarConditions *conditions, int patch);

/* Collective. */
PetscErrorCode conditions_set_time(ScalarConditions *conditions, double time);

/* Not collective. The given values at the fixed nodes at any time. */
PetscErrorCode conditions_evaluate_fixed(const ScalarConditions *conditions, double time,
                                         double *values);

void conditions_impose(const ScalarConditions *conditions, double *values);

/* Adds what enters by exchange, over the mass and times the factor. */
void conditions_add_exchange(const ScalarConditions *conditions, const double *values,
                             double factor, double *rate);

#endif
