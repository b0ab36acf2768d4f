/* The scheme in time, and the choices that hold for a whole run. */
#ifndef OCTAFLOW_FLOW_METHOD_H
#define OCTAFLOW_FLOW_METHOD_H

#include "case/case.h"
#include "fem/operators.h"

typedef enum {
  PREDICTOR_ADAMS_BASHFORTH,
  PREDICTOR_IMEX,
  PREDICTOR_FORWARD_EULER,
  PREDICTOR_BACKWARD_EULER
} PredictorKind;

typedef struct {
  PredictorKind predictor;
  int accelerations; /* how many it keeps */
  bool has_implicit_viscosity, has_implicit_convection;
  bool uses_previous_velocity;
  bool transports_predictor; /* the paper's schemes convect and diffuse the last predictor */
  /* Away from the boundary, step 2 and step 3 give back the pressure gradient that step 1 takes.
   * With this, all three leave it out inside the blocks, where it then is not kept up to date. */
  bool cancels_inner_gradient;
  double pressure_delay; /* the part of a step by which the pressure lags the velocity */
  double courant_limit;
} Scheme;

typedef struct {
  const Case *settings; /* borrowed */
  SchemeKind kind;      /* with time.scheme: auto, the one in use */
  const Scheme *scheme;
  ConvectionForm form;
  bool follows_paper; /* tau is the step, the start is not projected, errors are the predictor's */
} Method;

Method method_of_case(const Case *settings);
void method_set_scheme(Method *method, SchemeKind kind);

enum { METHOD_WORD_SIZE = 32 };

/* Two runs can share a multistep history if their names are equal. */
typedef struct {
  char scheme[METHOD_WORD_SIZE], convection[METHOD_WORD_SIZE];
  int64_t order;
} MethodName;

MethodName method_name(const Method *method);
bool method_has_name(const Method *method, const MethodName *name);

#endif
