/* The damping at degree 1. Higher degrees have theirs in the momentum operator. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_DAMPING_H
#define OCTAFLOW_FLOW_EQUATIONS_DAMPING_H

#include "flow/operators.h"

bool damping_is_a_term(const Method *method);

/* Collective. Adds it over the mass to the acceleration; returns its fastest rate on this rank. */
double damping_add(const Space *space, double strength, double *const velocity[3],
                   double *const acceleration[3]);

#endif
