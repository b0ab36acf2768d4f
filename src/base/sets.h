/* Disjoint sets of the numbers below a count. Each number points towards its set's smallest. */
#ifndef OCTAFLOW_BASE_SETS_H
#define OCTAFLOW_BASE_SETS_H

#include "base/error.h"
#include <stdint.h>

/* Each number alone. Release it with PetscFree. */
static inline PetscErrorCode sets_create(int32_t count, int32_t **sets) {
  PetscCall(PetscMalloc1(count, sets));
  for (int32_t i = 0; i < count; i++)
    (*sets)[i] = i;
  return 0;
}

static inline int32_t sets_find(int32_t *sets, int32_t member) {
  while (sets[member] != member)
    member = sets[member] = sets[sets[member]];
  return member;
}

static inline void sets_join(int32_t *sets, int32_t first, int32_t second) {
  first = sets_find(sets, first);
  second = sets_find(sets, second);
  sets[PetscMax(first, second)] = PetscMin(first, second);
}

#endif
