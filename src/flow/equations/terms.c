#include "flow/equations/terms.h"

#include "flow/equations/damping.h"

static PetscErrorCode add_damping(const TermInput *input, double *const acceleration[3],
                                  double *decay) {
  *decay += damping_add(input->operators->space, input->method->settings->time.damping,
                        input->velocity, acceleration);
  return 0;
}

/* A new term is a row here. */
const Term TERMS[] = {{damping_is_a_term, add_damping}, {NULL, NULL}};

bool terms_are_wanted(const Term *terms, const Method *method) {
  while (terms->add && !terms->is_wanted(method))
    terms++;
  return terms->add;
}

PetscErrorCode terms_add(const Term *terms, const TermInput *input, double *const acceleration[3],
                         double *decay) {
  *decay = 0;
  for (const Term *term = terms; term->add; term++)
    if (term->is_wanted(input->method))
      PetscCall(term->add(input, acceleration, decay));
  return 0;
}
