#include "flow/equations/terms.h"

/* A new term is a row here. */
const Term TERMS[] = {{NULL, NULL}};

PetscErrorCode terms_add(const Term *terms, const TermInput *input, double *const acceleration[3],
                         double *decay) {
  *decay = 0;
  for (const Term *term = terms; term->add; term++)
    if (term->is_wanted(input->method))
      PetscCall(term->add(input, acceleration, decay));
  return 0;
}
