#include "flow/method.h"

#include "case/words.h"
#include "flow/clock.h"

/* A Courant limit is the method's reach along the imaginary axis, over 1.04: the most that the
 * convection operator gains on a diagonal. */
static const Scheme ADAMS_BASHFORTH = {.predictor = PREDICTOR_ADAMS_BASHFORTH,
                                       .accelerations = HISTORY,
                                       .cancels_inner_gradient = true,
                                       .pressure_delay = 0.5,
                                       .courant_limit = 0.69};
static const Scheme IMEX = {.predictor = PREDICTOR_IMEX,
                            .accelerations = HISTORY,
                            .has_implicit_viscosity = true,
                            .uses_previous_velocity = true,
                            .courant_limit = 0.6};
static const Scheme FORWARD_EULER = {.predictor = PREDICTOR_FORWARD_EULER,
                                     .accelerations = 1,
                                     .transports_predictor = true,
                                     .courant_limit = 0.69};
static const Scheme BACKWARD_EULER = {.predictor = PREDICTOR_BACKWARD_EULER,
                                      .accelerations = 1,
                                      .has_implicit_viscosity = true,
                                      .has_implicit_convection = true,
                                      .transports_predictor = true,
                                      .courant_limit = 1};

static const Scheme *scheme_for(SchemeKind kind, int order) {
  if (kind == SCHEME_IMEX)
    return &IMEX;
  if (kind == SCHEME_IMPLICIT)
    return &BACKWARD_EULER;
  return order == 1 ? &FORWARD_EULER : &ADAMS_BASHFORTH;
}

static ConvectionForm form_for(const CaseTime *time) {
  if (time->scheme == SCHEME_EXPLICIT || time->scheme == SCHEME_IMPLICIT)
    return FORM_QUADRATURE;
  return time->convection == CONVECTION_SKEW ? FORM_SKEW : FORM_DIVERGENCE;
}

Method method_of_case(const Case *settings) {
  Method method = {.settings = settings, .form = form_for(&settings->time)};
  method_set_scheme(&method, settings->time.scheme);
  return method;
}

void method_set_scheme(Method *method, SchemeKind kind) {
  method->kind = kind;
  method->scheme = scheme_for(kind, method->settings->time.order);
}

MethodName method_name(const Method *method) {
  static const char *const FORMS[] = {
      [FORM_SKEW] = "skew", [FORM_DIVERGENCE] = "divergence", [FORM_QUADRATURE] = "quadrature"};
  const CaseTime *time = &method->settings->time;
  MethodName name = {.order = time->order};
  snprintf(name.scheme, sizeof name.scheme, "%s", CASE_SCHEME_WORDS[method->kind]);
  snprintf(name.convection, sizeof name.convection, "%s", FORMS[method->form]);
  return name;
}

bool method_has_name(const Method *method, const MethodName *name) {
  const MethodName own = method_name(method);
  return strcmp(own.scheme, name->scheme) == 0 && own.order == name->order &&
         strcmp(own.convection, name->convection) == 0;
}
