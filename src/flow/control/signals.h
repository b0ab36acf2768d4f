/* The forces and boundary values that depend on t, surveyed over the whole run. The survey depends
 * only on the case and the coarse mesh, so every rank and every restart finds the same. Nothing
 * here is collective. Only driving.c reads it. */
#ifndef OCTAFLOW_FLOW_CONTROL_SIGNALS_H
#define OCTAFLOW_FLOW_CONTROL_SIGNALS_H

#include "flow/boundary/patches.h"

typedef enum { SIGNAL_VELOCITY, SIGNAL_PRESSURE, SIGNAL_FORCE, SIGNAL_SCALAR } SignalKind;

/* A point at which a signal is watched, and the times, from 0 to the end, at which to look. */
typedef struct {
  Vector3 point;
  int time_count;
  double *times;
} Witness;

/* One expression. Without x, y and z it needs only one witness. */
typedef struct {
  const Expression *expression;
  SignalKind kind;
  int witness_count, active_count; /* the active ones see it change */
  Witness *witnesses;
  double range; /* the most by which it changes at a witness */
  double noise; /* smaller differences are rounding */
} Signal;

typedef struct {
  int count;
  Signal *items;
} Signals;

/* Leaves out the expressions that name t but never change. */
PetscErrorCode signals_create(const CoarseMesh *mesh, const Patches *patches, Signals *signals);
void signals_destroy(Signals *signals);

/* NaN, which fails every comparison, where the value is not finite. The step that gets there
 * reports it. */
static inline double signal_value(const Signal *signal, const Witness *witness, double time) {
  const double value = expression_value(signal->expression, time, witness->point);
  return isfinite(value) ? value : NAN;
}

/* The index of the witness's first time after this one. */
int witness_next_time(const Witness *witness, double time);

#endif
