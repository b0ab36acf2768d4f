/* What the immersed bodies change in a scalar's equation; see body_conditions.h. */
#ifndef OCTAFLOW_FLOW_SCALARS_BODY_TERMS_H
#define OCTAFLOW_FLOW_SCALARS_BODY_TERMS_H

#include "flow/scalars/body_conditions.h"

/* Collective. Turns K c into what each free node loses by diffusion and by transfer, less what
 * the loads bring, over the diffusivity. */
void body_terms_mend_stiffness(const BodyConditions *conditions, const double *values,
                               double *loss);

/* Collective. The same without the loads, for the product (diagonal + diffusivity K) c. */
void body_terms_mend_product(const BodyConditions *conditions, const double *diagonal,
                             const double *values, double *product);

/* For that system, in owned form: adds the loads and the drag, and zeroes what cannot change. */
void body_terms_add_to_system(const BodyConditions *conditions, double *diagonal, double *source);
void body_terms_constrain(const BodyConditions *conditions, double *change);

/* Adds what a preconditioner made for whole cells lacks at the shore. */
void body_terms_precondition(const BodyConditions *conditions, const double *diagonal, double step,
                             const double *residual, double *change);

/* The drag, after an explicit step. */
void body_terms_drag(const BodyConditions *conditions, double step, double *values);

/* Around a term that must not reach across a wall: the second takes back what it has added to the
 * rate at and within the walls, and returns this rank's integral of that. */
void body_terms_save_rate(const BodyConditions *conditions, const double *rate);
double body_terms_restore_rate(const BodyConditions *conditions, double *rate);

/* Collective. Confines a rate without diffusion to the free nodes. Returns by how much this rank's
 * integral of it, without the source, then exceeds that over the whole mesh. `source` may be NULL.
 */
double body_terms_mend_rate(const BodyConditions *conditions, const double *values,
                            const double *source, double *rate);

/* Adds this rank's part of what leaves with the fluid through sliding walls to each body's entry,
 * unless those are NULL, and to the two sums: that, and the volume. */
void body_terms_carry(const BodyConditions *conditions, const double *values, double *of_bodies,
                      double *carried, double *volume);

/* This rank's part of what the fluid holds beyond the integral with the conditions' mass. */
double body_terms_sliver_total(const BodyConditions *conditions, const double *values,
                               double origin);

/* Collective. Adds this rank's part of what diffuses into each body in unit time. `step` is that
 * from the previous values, or 0. `entering` is what the boundary brings to the skeleton. */
void body_terms_add_fluxes(const BodyConditions *conditions, const ScalarFields *fields,
                           const double *source, const double *entering, double step,
                           double *of_bodies);

#endif
