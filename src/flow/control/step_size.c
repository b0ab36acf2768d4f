#include "flow/control/step_size.h"

#include "flow/control/boost.h"
#include "flow/control/limits.h"
#include "flow/control/transient.h"

static const double LARGEST_GROWTH = 1.2, SHORTENING = 0.85;

/* As parts of the whole run: the first step of a flow at rest, which has no limit of its own yet,
 * and the longest step of a scheme with no viscous limit. */
static const double STEP_FROM_REST = 1e-3, LONGEST_IMPLICIT_STEP = 0.05;

/* A step may add this part to the top speed, or a speed that crosses this part of a cell in it.
 * Steps that grow from there meet the convective limit when the speed no longer outgrows it. */
static const double GAIN_IN_SPEED = 0.2, GAIN_IN_CELLS = 0.01;

/* Parts of the usual step, for one that has no history to build on. */
static const double FIRST_DRIVEN_STEP = 0.125, STEP_AT_JUMP = 0.05;

/* The most for that error, as a part of the change in a step that just resolves the data. */
static const double PRESSURE_LAG = 0.04;

/* Backward differences integrate a sine with eight times the error of the explicit midpoint rule.
 */
static const double STRICT_STEPS_IN_DRIVEN_STEP = 2.83;

/* The angle by which the fastest wave of a layered fluid may advance in an explicit step. And, so
 * that the step falls with the cells, the mean intervals that a free fall through the domain may
 * cross. */
static const double BUOYANT_ANGLE = 0.2, FALLEN_INTERVALS = 3;

enum { FORECAST_STEPS = 400, FORECAST_PROBES = 9 };

static PetscErrorCode survey_driving(const StepControl *control, Driving **driving) {
  const Space *space = control->operators->space;
  return driving_create(space->forest->mesh, control->patches, edge_of_volume(space->volume),
                        driving);
}

PetscErrorCode step_size_prepare(StepControl *control, double *driving_settles) {
  const CaseTime *time = &control->method->settings->time;
  if (time->step == 0 || time->steady > 0)
    PetscCall(survey_driving(control, &control->driving));
  if (control->driving && time->steady > 0) {
    *driving_settles = driving_settled_time(control->driving, time->steady);
    PetscCallMPI(MPI_Bcast(driving_settles, 1, MPI_DOUBLE, 0, control->operators->space->comm));
  }
  return 0;
}

void step_size_clear(StepControl *control) {
  driving_destroy(&control->driving);
}

static double step_for_buoyancy(const StepControl *control) {
  const Case *settings = control->method->settings;
  const Space *space = control->operators->space;
  double buoyancy = 0;
  for (int i = 0; i < settings->scalar_count; i++) {
    const ValueRange range = control->status->scalars[i].range;
    buoyancy += vector3_norm(settings->scalars[i].buoyancy) * (range.high - range.low);
  }
  const double fall = sqrt(buoyancy * edge_of_volume(space->volume));
  const double interval = edge_of_volume(space->volume / (double)space->global_node_count);
  const double parts =
      control->method->scheme->has_implicit_viscosity ? STRICT_STEPS_IN_DRIVEN_STEP : 1;
  return fmin(BUOYANT_ANGLE / (parts * control->status->pace.buoyancy_frequency),
              FALLEN_INTERVALS * interval / fall);
}

static double longest_step(const StepControl *control) {
  const CaseTime *time = &control->method->settings->time;
  double step = boost_stable_step(control->method, control->clock, control->status);
  if (control->method->scheme->has_implicit_viscosity)
    step = fmin(step, LONGEST_IMPLICIT_STEP * time->end);
  if (time->steady == 0)
    step = fmin(step, step_for_buoyancy(control));
  return time->max_step > 0 ? fmin(step, time->max_step) : step;
}

static double usual_step(const StepControl *control, const Clock *clock) {
  const double step = longest_step(control), end = control->method->settings->time.end;
  if (clock->step > 0)
    return fmin(step, LARGEST_GROWTH * clock->wanted_step);
  return control->status->top_rate * end > 1 ? step : fmin(step, STEP_FROM_REST * end);
}

double step_size_expected(const StepControl *control) {
  const double fixed = control->method->settings->time.step;
  return fixed > 0 ? fixed : usual_step(control, control->clock);
}

/* About the limit of explicit-star, which it therefore never shortens. */
static double velocity_viscous_time(const StepControl *control) {
  return 0.5 / (control->method->settings->viscosity * control->operators->largest_eigenvalue);
}

/* The same, or the like time of a scalar if that is shorter. */
static double cell_viscous_time(const StepControl *control) {
  return fmin(velocity_viscous_time(control), 0.5 / control->status->pace.diffusive_rate);
}

static double step_for_transient(const StepControl *control, const Clock *clock) {
  const double step = transient_step(control->method, control->operators->space, control->status,
                                     clock->wanted_step);
  const double of_scalars = transient_step_for_scalars(control->method, control->operators->space,
                                                       control->status, clock->wanted_step);
  return fmin(fmax(step, velocity_viscous_time(control)),
              fmax(of_scalars, 0.5 / control->status->pace.diffusive_rate));
}

/* Collective. The most by which the force and the pressure accelerate the fluid before its first
 * step. Later, the slow growth of the step covers them. */
static PetscErrorCode find_first_acceleration(const StepControl *control, double *acceleration) {
  const Space *space = control->operators->space;
  *acceleration = 0;
  if (control->clock->step > 0)
    return 0;
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < space->size; i++) {
      const double force = control->force->values[l] ? control->force->values[l][i] : 0;
      if (space->owned_mass[i] > 0)
        *acceleration = fmax(*acceleration, fabs(force - control->fields->pressure_gradient[l][i]));
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, acceleration, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  return 0;
}

/* Whether the step gives the flow a speed at which it would have been too long. */
static bool outruns_limit(const StepControl *control, double time, double step,
                          double acceleration) {
  const Case *settings = control->method->settings;
  double gain = acceleration * step;
  if (control->driving)
    gain += driving_speed_gain(control->driving, time, step);
  if (gain <= GAIN_IN_SPEED * control->status->top_speed)
    return false;
  const double viscosity = settings->viscosity;
  const double shortest_edge = 2 / sqrt(control->operators->largest_eigenvalue);
  const bool is_forward_euler =
      settings->time.order == 1 && !control->method->scheme->has_implicit_convection;
  return gain * step > GAIN_IN_CELLS * shortest_edge ||
         (is_forward_euler && viscosity > 0 && gain * gain * step > GAIN_IN_CELLS * viscosity);
}

/* The step that resolves the driving data, if it is less than `enough`. */
static double resolving_step(const StepControl *control, double time, double step, double enough) {
  enough = fmin(enough, control->method->settings->time.end - time);
  if (!(enough > 0))
    return INFINITY;
  double resolving = driving_resolving_step(control->driving, time, enough).size;
  if (resolving < fmin(step, enough) / 2) /* perhaps at a jump, which nothing resolves */
    resolving = driving_step(control->driving, time, enough, enough).size;
  return resolving < enough ? resolving : INFINITY;
}

/* An implicit viscous solve sees the last step's pressure, which is a step k behind. If the flow
 * decays at the rate r, that makes an error of r k times the data's change in a step. */
static double step_for_pressure_lag(const StepControl *control, double time, double step) {
  const Case *settings = control->method->settings;
  const FlowStatus *status = control->status;
  if (!control->method->scheme->has_implicit_viscosity || !(status->kinetic_energy > 0))
    return INFINITY;
  const double rate = settings->viscosity * fmin(status->enstrophy / status->kinetic_energy,
                                                 control->operators->largest_eigenvalue);
  /* Data that a longer step than this resolves allow the given one. */
  const double enough = step * step * rate / PRESSURE_LAG;
  return sqrt(PRESSURE_LAG * resolving_step(control, time, step, enough) / rate);
}

/* Shortens a step for what the driving data ask of an implicit viscosity in particular. */
static double shorten_for_driving(const StepControl *control, double time, double step) {
  const double parts = STRICT_STEPS_IN_DRIVEN_STEP;
  if (transient_is_strict(control->method))
    step = fmin(step, fmax(resolving_step(control, time, step, parts * step) / parts,
                           cell_viscous_time(control)));
  return fmin(step, step_for_pressure_lag(control, time, step));
}

static DrivingStep wanted_step(const StepControl *control, const Clock *clock,
                               double acceleration) {
  const CaseTime *time = &control->method->settings->time;
  DrivingStep step = {.size = time->step, .jump_time = INFINITY};
  if (time->step > 0)
    return step;
  step.size = fmin(usual_step(control, clock), step_for_transient(control, clock));
  if (control->driving) {
    step.size = shorten_for_driving(control, clock->time, step.size);
    step = driving_step(control->driving, clock->time, step.size,
                        fmin(STEP_AT_JUMP * longest_step(control), cell_viscous_time(control)));
    if (clock->step == 0 && isinf(step.jump_time))
      step.size *= FIRST_DRIVEN_STEP;
  }
  while (step.size > HOPELESS_STEP * time->end &&
         outruns_limit(control, clock->time, step.size, acceleration))
    step.size *= SHORTENING;
  return step;
}

static double fit_to_stop(const StepControl *control, double wanted, double stop) {
  const Clock *clock = control->clock;
  const double left = stop - clock->time, cap = control->method->settings->time.max_step;
  /* The summed time has rounding errors, which must not add a step or change a fixed one. */
  const double fewest = cap > 0 ? fmax(ceil(left / cap * (1 - 1e-9)), 1) : 1;
  const double even = left / fmax(ceil(left / wanted - 1e-3), fewest);
  const double step = fabs(even - wanted) < 1e-7 * wanted ? wanted : even;
  /* After a step cut short by an output time, a multistep method must regain its stride slowly. */
  const double longest = 3 * clock->steps[0];
  if (clock->known_steps > 0 && control->method->scheme->accelerations > 1 && step > longest)
    return left / ceil(left / longest);
  return step;
}

PetscErrorCode step_size_choose(const StepControl *control, double stop, StepChoice *choice) {
  const Clock *clock = control->clock;
  double acceleration;
  PetscCall(find_first_acceleration(control, &acceleration));
  const DrivingStep wanted = wanted_step(control, clock, acceleration);
  const double size = fit_to_stop(control, wanted.size, stop);
  *choice = (StepChoice){.size = size,
                         .wanted = wanted.size,
                         .crosses_jump = clock->time + size >= wanted.jump_time,
                         .is_impulse = wanted.is_impulse};
  /* Processors of two kinds may round an expression differently. */
  if (control->driving)
    PetscCallMPI(MPI_Bcast(choice, sizeof *choice, MPI_BYTE, 0, control->operators->space->comm));
  return 0;
}

/* The median over the rest of the run, which a brief event does not move. */
static double typical_step(const StepControl *control, double from) {
  if (!control->driving)
    return longest_step(control);
  double steps[FORECAST_PROBES];
  for (int i = 0; i < FORECAST_PROBES; i++) {
    const double time =
        from + (control->method->settings->time.end - from) * (i + 0.5) / FORECAST_PROBES;
    const double longest = shorten_for_driving(
        control, time, fmin(longest_step(control), control->method->settings->time.end));
    steps[i] = driving_step(control->driving, time, longest, INFINITY).size;
  }
  (void)PetscSortReal(FORECAST_PROBES, steps);
  return steps[FORECAST_PROBES / 2];
}

/* Beyond the cells' viscous time the steps grow by a factor, and so in proportion to the time. */
double step_size_count(const StepControl *control, bool with_driving) {
  const double end = control->method->settings->time.end;
  const double growth = transient_typical_growth(control->method, control->operators->forest->mesh);
  const double longest =
      fmin(with_driving ? typical_step(control, control->clock->time) : longest_step(control), end);
  const double first = fmax(control->clock->wanted_step, cell_viscous_time(control));
  if (!control->method->scheme->has_implicit_viscosity || first >= longest)
    return end / longest;
  const double last = fmin(longest, first + growth * end);
  return log(last / first) / growth + (end - (last - first) / growth) / longest;
}

/* Follows the first of the coming steps as if the flow stayed as it is, and estimates the rest. */
static void count_automatic_steps(const StepControl *control, double wanted,
                                  FlowForecast *forecast) {
  const double end = control->method->settings->time.end;
  Clock clock = *control->clock;
  while (forecast->step_count < FORECAST_STEPS) {
    forecast->step_count++;
    clock.step++;
    clock.time += wanted;
    clock.wanted_step = wanted;
    if (clock.time >= end * (1 - 1e-9))
      return;
    const DrivingStep next = wanted_step(control, &clock, 0);
    wanted = next.size;
    forecast->driver = next.place ? next.place : forecast->driver;
  }
  forecast->step_count += ceil((end - clock.time) / typical_step(control, clock.time) - 1e-6);
}

PetscErrorCode step_size_forecast(const StepControl *control, double stop, FlowForecast *forecast) {
  const CaseTime *time = &control->method->settings->time;
  StepChoice choice;
  PetscCall(step_size_choose(control, stop, &choice));
  *forecast = (FlowForecast){.step = choice.size};
  if (time->step == 0) {
    count_automatic_steps(control, choice.wanted, forecast);
    return 0;
  }
  forecast->step_count = ceil((time->end - control->clock->time) / choice.size - 1e-6);
  Driving *driving;
  PetscCall(survey_driving(control, &driving));
  if (driving)
    forecast->missed = driving_find_missed_peak(driving, choice.size, &forecast->missed_time);
  driving_destroy(&driving);
  return 0;
}
