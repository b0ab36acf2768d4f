/* What the driving data, the forces and boundary values that depend on t, ask of the time step.
 * Every answer depends only on the case and the arguments. No call is collective, and none fails
 * for a value that is not finite. */
#ifndef OCTAFLOW_FLOW_CONTROL_DRIVING_H
#define OCTAFLOW_FLOW_CONTROL_DRIVING_H

#include "flow/boundary/patches.h"

typedef struct Driving Driving;

/* Gives NULL if nothing changes in time; the other calls then must not be made. `length` is the
 * size of the domain, over which a pressure acts. */
PetscErrorCode driving_create(const CoarseMesh *mesh, const Patches *patches, double length,
                              Driving **driving);
void driving_destroy(Driving **driving);

typedef struct {
  double size;
  double jump_time;  /* of a jump that the step is to cross, or else infinite */
  const char *place; /* of the expression that shortened the step, or NULL */
  bool is_impulse;   /* the jump is that of a velocity */
} DrivingStep;

/* The longest step from `time`, up to `longest`, that resolves the data. Steps close in on a jump,
 * and cross it with one of at most `longest_at_jump`. */
DrivingStep driving_step(const Driving *driving, double time, double longest,
                         double longest_at_jump);

/* The same without the search for a jump, which costs dozens of times more. */
DrivingStep driving_resolving_step(const Driving *driving, double time, double longest);

/* About the most speed that the data's change within a step gives the fluid. */
double driving_speed_gain(const Driving *driving, double time, double step);

/* From when on the data stay as they are, and accelerate the fluid by less than `rate` more.
 * Infinite if they change until the end. */
double driving_settled_time(const Driving *driving, double rate);

/* The place of an expression with a peak that steps of this size pass over, or NULL. */
const char *driving_find_missed_peak(const Driving *driving, double step, double *time);

#endif
