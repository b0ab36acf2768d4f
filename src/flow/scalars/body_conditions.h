/* One scalar's conditions on the immersed bodies.
 *
 * A given value is held like the velocity: at the solid nodes, and by a drag on the near ones.
 * Under any other condition the shore's nodes are free, and each cut cell counts in the mass and in
 * K by its fraction of fluid. That keeps the stable step. The deep nodes then keep their first
 * value. */
#ifndef OCTAFLOW_FLOW_SCALARS_BODY_CONDITIONS_H
#define OCTAFLOW_FLOW_SCALARS_BODY_CONDITIONS_H

#include "flow/bodies/immersion.h"
#include "flow/reports.h"
#include "flow/scalars/body_cells.h"

typedef struct {
  const Immersion *immersion; /* borrowed, like the next two */
  const Solid *solid;
  const BodyCells *cells;
  int index; /* of the scalar in the case */
  double diffusivity;

  double *mass, *inverse_mass; /* fields, the first in owned form; zero where no node is free */
  double *sums;                /* a field of work space, which is zero outside the band */
  double *cell_weights;        /* the fraction, or 1 at a given value */

  /* By the solid's list, or its first runs. */
  bool *has_value; /* the node's body gives one */
  double *values;  /* that one */
  double *drags;   /* of the near nodes towards it */
  double *slivers; /* of the band: the fluid's mass, less the above */
  double *loads;   /* of the band: what enters while the scalar is zero */
  double *saved;   /* work space */

  double *cell_loads, *cell_conductances; /* load - conductance c enters through each one's wall */
  bool takes_part_of_total;               /* a body has a value or a transfer */
  bool depends_on_time;
  ValueRange given;     /* as in ScalarConditions, but of this rank */
  double exchange_rate; /* the same */
} BodyConditions;

/* Collective, as are all that return a code. `fixed` are the boundary's nodes with a value. */
PetscErrorCode body_conditions_create(const Immersion *immersion, const BodyCells *cells, int index,
                                      const NodeList *fixed, BodyConditions **conditions);
void body_conditions_destroy(BodyConditions **conditions);

static inline const CaseScalarCondition *body_conditions_of(const BodyConditions *conditions,
                                                            int body) {
  return &conditions->immersion->settings->bodies[body].wall.scalars[conditions->index];
}

PetscErrorCode body_conditions_set_time(BodyConditions *conditions, double time);

void body_conditions_impose(const BodyConditions *conditions, double *values);

/* Around adding to `sums` cell by cell. The second is collective. */
void body_conditions_clear_sums(const BodyConditions *conditions);
void body_conditions_combine_sums(const BodyConditions *conditions);

#endif
