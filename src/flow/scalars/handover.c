#include "flow/scalars/handover.h"

#include "flow/scalars/total.h"

static void add_field(const Space *space, double factor, const double *field, double *target) {
  for (int32_t i = 0; i < space->size; i++)
    target[i] += factor * field[i];
}

void handover_pack(const Scalars *scalars, ScalarTotals totals[CASE_MAX_SCALARS]) {
  const Space *space = scalars->operators->space;
  for (int index = 0; index < scalars->count; index++) {
    const ScalarConditions *conditions = &scalars->items[index].conditions;
    const ScalarFields *fields = scalars->items[index].fields;
    if (scalars->items[index].status->is_new)
      continue;
    /* The mean, since finer cells on a curved wall change the volume. */
    totals[index].mean = total_of(conditions, fields->values, false) / conditions->volume;
    add_field(space, -1, fields->values, fields->previous);
    totals[index].previous = total_of(conditions, fields->previous, true);
    for (int age = 1; age < HISTORY; age++) {
      add_field(space, -1, fields->rates[0], fields->rates[age]);
      totals[index].rates[age] = total_of(conditions, fields->rates[age], true);
    }
  }
}

static void restore_difference(const Scalar *scalar, ValueRange range, double total,
                               double *difference) {
  total_spread(&scalar->conditions, scalar->fields->values, range, NAN,
               total - total_of(&scalar->conditions, difference, true), difference);
}

static PetscErrorCode unpack(const Scalars *scalars, Scalar *scalar, const ScalarTotals *totals) {
  const Space *space = scalars->operators->space;
  const ScalarConditions *conditions = &scalar->conditions;
  const ScalarFields *fields = scalar->fields;
  PetscCall(scalar_set_time(scalar, scalars->clock->time));
  conditions_impose(conditions, fields->values);
  total_change(conditions,
               totals->mean * conditions->volume - total_of(conditions, fields->values, false),
               fields->values);
  if (scalar->settings->is_bounded)
    PetscCall(limiter_apply(conditions, &scalar->shares, scalar->status->bounds, fields->values));
  const ValueRange range = total_find_range(conditions, fields->values);
  restore_difference(scalar, range, totals->previous, fields->previous);
  add_field(space, 1, fields->values, fields->previous);
  for (int age = 1; age < HISTORY; age++)
    restore_difference(scalar, range, totals->rates[age], fields->rates[age]);
  return 0;
}

PetscErrorCode handover_unpack(Scalars *scalars, const ScalarTotals totals[CASE_MAX_SCALARS]) {
  for (int index = 0; index < scalars->count; index++)
    if (!scalars->items[index].status->is_new)
      PetscCall(unpack(scalars, &scalars->items[index], &totals[index]));
  return 0;
}

void handover_complete(const Scalars *scalars) {
  for (int index = 0; index < scalars->count; index++) {
    const ScalarFields *fields = scalars->items[index].fields;
    for (int age = 1; age < HISTORY; age++)
      add_field(scalars->operators->space, 1, fields->rates[0], fields->rates[age]);
  }
}
