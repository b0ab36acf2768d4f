/* All that the immersed bodies need on one mesh. All calls are collective. */
#ifndef OCTAFLOW_FLOW_BODIES_IMMERSION_H
#define OCTAFLOW_FLOW_BODIES_IMMERSION_H

#include "flow/bodies/chambers.h"
#include "flow/bodies/shore.h"
#include "flow/bodies/sliding.h"

typedef struct {
  const Case *settings;
  Solid solid;
  Shore shore;
  Chambers chambers;
  Sliding sliding;
  bool depends_on_time, is_evaluated;
  double *sliding_mend, *sliding_inflow; /* see sliding_find_sources; NULL if nothing slides */
  double *added_source; /* to the pressure's, for sliding and to balance the chambers; or NULL */
  double largest_flux;  /* so far, through the chambers' boundaries */
} Immersion;

/* Gives NULL if the case has no bodies. The lists are the boundary's. */
PetscErrorCode immersion_create(const Space *space, const Case *settings,
                                const NodeList *prescribed, const NodeList *outflow,
                                Immersion **immersion);
void immersion_destroy(Immersion **immersion);

/* Evaluates the bodies' velocities, given what leaves at each prescribed node. A net flux into a
 * chamber is an ERROR_INPUT, unless it is small enough to be spread over it. */
PetscErrorCode immersion_update(Immersion *immersion, double time, const NodeList *prescribed,
                                const double *fluxes);

/* Around the sweep that forms the pressure's source, factor * D^T (u + tau g). In between, the
 * shore's velocity has its own gradient added, and the other is zero in the solid. */
void immersion_begin_source(Immersion *immersion, double tau, double *const velocity[3],
                            double *const gradient[3]);
void immersion_end_source(Immersion *immersion, double tau, double *const velocity[3],
                          double factor, double *source);

#endif
