/* Terms of the momentum equation beyond convection, viscosity, pressure and the given force, such
 * as a force or a viscosity that depends on the solution. Every scheme takes them explicitly. They
 * count in the initial pressure, in the forces on walls and in the stable step too. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_TERMS_H
#define OCTAFLOW_FLOW_EQUATIONS_TERMS_H

#include "flow/method.h"
#include "flow/operators.h"

typedef struct {
  const Method *method;
  const Operators *operators;
  double *const *velocity;
  double time;
} TermInput;

typedef struct {
  bool (*is_wanted)(const Method *method);
  /* Collective. Adds the term over the mass to the acceleration, and to `decay` the fastest rate at
   * which it damps the velocity on this rank. */
  PetscErrorCode (*add)(const TermInput *input, double *const acceleration[3], double *decay);
} Term;

/* Ends with a row of NULL. */
extern const Term TERMS[];

bool terms_are_wanted(const Term *terms, const Method *method);

/* Collective. Adds the wanted terms of such a list, and sets `decay` to the sum of their rates. */
PetscErrorCode terms_add(const Term *terms, const TermInput *input, double *const acceleration[3],
                         double *decay);

#endif
