/* Tells the user when the cells are too coarse for the flow, so that it fills with noise. */
#ifndef OCTAFLOW_FLOW_MEASURES_NOISE_H
#define OCTAFLOW_FLOW_MEASURES_NOISE_H

#include "flow/flow.h"

/* How large a zigzag of the velocity is, beside the top speed. */
enum { NOISE_MILD, NOISE_SEVERE, NOISE_GRADES };

typedef struct {
  double shares[NOISE_GRADES]; /* of the nodes whose zigzag reaches that grade */
  double largest;              /* zigzag, as the amplitude of one along a single line of the mesh */
} Noise;

/* Collective. */
PetscErrorCode noise_measure(Flow *flow, Noise *noise);

bool noise_is_excessive(const Noise *noise);

/* Collective; call it after each step. Looks now and then, and after the last step, until it has
 * warned. */
PetscErrorCode noise_watch(Flow *flow, bool is_last_step, bool *has_warned);

#endif
