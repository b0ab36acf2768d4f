#include "flow/control/scheme_choice.h"

#include "flow/control/limits.h"

/* By this factor the other scheme must be cheaper before the run changes to it. */
static const double RELUCTANCE = 1.23;

/* A fixed step is taken explicitly up to the first part of the stable one, and returns to that
 * below the second. */
static const double FIXED_STEP_LEAVES = 0.91, FIXED_STEP_RETURNS = 0.71;

enum { STEPS_BETWEEN_REVIEWS = 20 };

/* The control of the same flow under another scheme. It points into itself. */
typedef struct {
  Method method;
  FlowStatus status;
  StepControl control;
} Trial;

static void try_scheme(const StepControl *control, SchemeKind kind, Trial *trial) {
  *trial = (Trial){*control->method, *control->status, *control};
  method_set_scheme(&trial->method, kind);
  limits_update(&trial->method, control->operators->largest_eigenvalue, &trial->status);
  trial->control.method = &trial->method;
  trial->control.status = &trial->status;
}

static SchemeChoice choose_for_fixed_step(double step, const Trial *star, const Trial *imex,
                                          double most) {
  const double stable = star->status.stable_step;
  const bool needs_imex = step > most * stable && imex->status.stable_step > stable;
  return (SchemeChoice){needs_imex ? SCHEME_IMEX : SCHEME_EXPLICIT_STAR, step / stable};
}

static double step_saving(const Trial *star, const Trial *imex, bool with_driving) {
  return step_size_count(&star->control, with_driving) /
         step_size_count(&imex->control, with_driving);
}

/* The driving data cost time to look at, and can only lessen the saving. */
static SchemeChoice choose_by_cost(const Trial *star, const Trial *imex, double cost) {
  double saving = step_saving(star, imex, false);
  if (saving > cost && star->control.driving)
    saving = step_saving(star, imex, true);
  return (SchemeChoice){saving > cost ? SCHEME_IMEX : SCHEME_EXPLICIT_STAR, saving};
}

static PetscErrorCode choose(const StepControl *control, double cost, double most_for_fixed_step,
                             SchemeChoice *choice) {
  const CaseTime *time = &control->method->settings->time;
  Trial star, imex;
  try_scheme(control, SCHEME_EXPLICIT_STAR, &star);
  try_scheme(control, SCHEME_IMEX, &imex);
  if (time->step > 0)
    *choice = choose_for_fixed_step(time->step, &star, &imex, most_for_fixed_step);
  else if (time->end > 0)
    *choice = choose_by_cost(&star, &imex, cost);
  else
    *choice = (SchemeChoice){SCHEME_EXPLICIT_STAR, 1};
  /* Processors of two kinds may round differently. */
  PetscCallMPI(MPI_Bcast(choice, sizeof *choice, MPI_BYTE, 0, control->operators->space->comm));
  return 0;
}

PetscErrorCode scheme_choice_at_start(const StepControl *control, SchemeChoice *choice) {
  return choose(control, IMEX_STEP_COST, FIXED_STEP_LEAVES, choice);
}

PetscErrorCode scheme_choice_review(const StepControl *control, SchemeChoice *choice) {
  const Method *method = control->method;
  /* An automatic step is stable with either scheme, so its choice can wait. */
  if (method->settings->time.step == 0 && control->clock->step % STEPS_BETWEEN_REVIEWS != 0)
    return 0;
  SchemeChoice best;
  if (method->kind == SCHEME_IMEX)
    PetscCall(choose(control, IMEX_STEP_COST / RELUCTANCE, FIXED_STEP_RETURNS, &best));
  else
    PetscCall(choose(control, IMEX_STEP_COST * RELUCTANCE, FIXED_STEP_LEAVES, &best));
  if (best.kind != method->kind)
    *choice = best;
  return 0;
}
