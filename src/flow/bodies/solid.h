/* The nodes in and beside the bodies, and how the bodies hold the fluid there.
 *
 * A solid node has its body's velocity. A fluid node beside one gets a drag towards that velocity:
 * what viscosity would add if the profile went straight on through the true wall. The drag is
 * implicit, so a node that is very close to the wall does not shorten the step. */
#ifndef OCTAFLOW_FLOW_BODIES_SOLID_H
#define OCTAFLOW_FLOW_BODIES_SOLID_H

#include "fem/immersed/distance.h"
#include "flow/boundary/node_list.h"
#include "flow/fields.h"

/* The list has three runs, each in the order of the entries. The nodes of the cut cells are `near`
 * in the fluid and `shore` in the solid; together they are the band. The rest of the solid is
 * `deep`. */
typedef struct {
  const Space *space;
  int32_t near_count, band_count, count;
  int32_t *nodes;
  Vector3 *points;      /* as distance_find_points gives them */
  Vector3 *velocities;  /* of the nearest body; NULL if no body slides */
  double *conductances; /* of the near nodes to the wall, for a diffusivity of 1 */
  double *drags;        /* the same for the viscosity, but 0 where a boundary holds the node */
  Vector3 *slips;       /* of the near nodes: their velocity less the body's */
  Vector3 *term_rates;  /* what the terms of terms.h add to the solid nodes; or NULL */
  bool knows_slips;
  bool *batches; /* which of them hold a node of the list */
} Solid;

/* Collective. */
PetscErrorCode solid_create(const Space *space, double viscosity, bool slides,
                            const NodeList *prescribed, Solid *solid);
void solid_destroy(Solid *solid);

static inline double solid_velocity(const Solid *solid, int32_t index, int component) {
  return solid->velocities ? solid->velocities[index][component] : 0;
}

/* Sets the solid nodes to the bodies' velocity, or to zero. */
void solid_impose(const Solid *solid, double *const velocity[3]);
void solid_clear(const Solid *solid, int count, double *const *fields);

/* Before those terms are added to the acceleration, and after. */
PetscErrorCode solid_begin_terms(Solid *solid, double *const acceleration[3]);
void solid_end_terms(Solid *solid, double *const acceleration[3]);

/* For an explicit predictor. `kept_gradient` is the pressure gradient if the predictor has left it
 * out inside the blocks, else NULL. */
void solid_drag_predictor(Solid *solid, double step, double *const *kept_gradient,
                          double *const velocity[3]);

/* For an implicit one, whose system is in owned form: before and after the solve. */
void solid_add_drag(const Solid *solid, double *diagonal, double *const source[3]);
void solid_note_slips(Solid *solid, double *const velocity[3]);

/* The drag resists the pressure's correction too. Call it after that. */
void solid_drag_correction(Solid *solid, double step, double *const velocity[3]);

#endif
