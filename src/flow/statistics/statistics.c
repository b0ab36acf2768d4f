/* Means and covariances are updated as Welford does it, from the deviations, so a large mean costs
 * no digits. */
#include "flow/statistics/statistics.h"

#include "base/log.h"
#include "flow/field_table.h"
#include "flow/statistics/force_record.h"
#include "flow/statistics/scalar_means.h"

enum { PREFETCH_DISTANCE = 16 }; /* in Lanes */

Statistics statistics_create(const Derived *derived, const FlowStatus *status, Traction *traction,
                             Scalars *scalars) {
  return (Statistics){derived, status,      traction,
                      scalars, .start = -1, .forces = LIST_OF(ForceRecord)};
}

void statistics_destroy(Statistics *statistics) {
  list_reset(&statistics->forces);
}

static const Case *case_of(const Statistics *statistics) {
  return statistics->derived->method->settings;
}

double statistics_duration(const Statistics *statistics) {
  return fmax(statistics->derived->clock->time - statistics->start, 0);
}

static void reset(Statistics *statistics, double start) {
  const Derived *derived = statistics->derived;
  double *values[3 * FLOW_MAX_FIELDS];
  const int count =
      field_table_values(derived->method, FIELD_OF_STATISTICS, (Fields *)derived->fields, values);
  for (int i = 0; i < count; i++)
    memset(values[i], 0, sizeof(double) * derived->operators->space->size);
  statistics_destroy(statistics);
  *statistics =
      statistics_create(derived, statistics->status, statistics->traction, statistics->scalars);
  for (int i = 0; i < statistics->scalars->count; i++) {
    ScalarStatus *scalar = statistics->scalars->items[i].status;
    scalar->mean_weight = scalar->flux_weight = 0;
  }
  statistics->start = start;
}

static bool is_monitored(const CaseMonitors *monitors, const ForceRecord *record) {
  for (int i = 0; i < monitors->force_count; i++)
    if (force_record_key(monitors->forces[i].name) == record->key)
      return true;
  return false;
}

static bool is_weight(double weight) {
  return weight >= 0 && isfinite(weight);
}

static PetscErrorCode take_up(Statistics *statistics) {
  ForceRecord *records = ITEMS(ForceRecord, statistics->forces);
  bool is_possible = is_weight(statistics->pending) && is_weight(statistics->flow_weight) &&
                     is_weight(statistics->wall_weight);
  for (int i = 0; i < statistics->scalars->count; i++) {
    ScalarStatus *scalar = statistics->scalars->items[i].status;
    scalar->flux_weight = fmin(scalar->flux_weight, statistics->wall_weight);
    is_possible &= is_weight(scalar->mean_weight) && is_weight(scalar->flux_weight);
  }
  size_t kept = 0;
  for (size_t i = 0; i < statistics->forces.count; i++) {
    is_possible &= force_record_is_possible(&records[i]);
    if (is_monitored(&case_of(statistics)->monitors, &records[i]))
      memmove(&records[kept++], &records[i], sizeof *records);
  }
  list_resize(&statistics->forces, kept);
  return is_possible ? 0 : error_raise(ERROR_INPUT, "its statistics are impossible");
}

PetscErrorCode statistics_begin(Statistics *statistics) {
  const CaseStatistics *settings = &case_of(statistics)->statistics;
  const double time = statistics->derived->clock->time, stored = statistics->start;
  if (!settings->given)
    return 0;
  const bool has_begun = stored >= 0 && stored < time;
  if (has_begun && stored >= settings->start)
    return take_up(statistics);
  if (has_begun && settings->start < time)
    log_warning(
        "the checkpoint's statistics run from t = %g and cannot be cut to statistics.start, "
        "%g, so they begin anew at t = %g",
        stored, settings->start, time);
  if (stored < time) {
    reset(statistics, fmax(settings->start, time));
    return 0;
  }
  statistics->start = fmax(settings->start, time);
  return take_up(statistics);
}

static double add_weight(double *total, double weight) {
  *total += weight;
  return weight / *total;
}

/* The pass is bound by the memory, and has more streams than the processor follows by itself. */
KERNEL_INLINE Lanes *fetch(double *field, int32_t index) {
  __builtin_prefetch((const char *)field + (index + PREFETCH_DISTANCE) * sizeof(Lanes), 0, 2);
  return (Lanes *)field + index;
}

/* Returns the deviation from the old mean. */
KERNEL_INLINE Lanes sample_value(Lanes value, double share, Lanes *mean) {
  const Lanes deviation = value - *mean;
  *mean += share * deviation;
  return deviation;
}

static void sample_flow(const Derived *derived, double share) {
  const Fields fields = *derived->fields;
  const double ahead = derived_pressure_lead(derived);
  for (int32_t i = 0, size = derived->operators->space->size / LANES; i < size; i++) {
    Lanes deviations[DIM];
    UNROLLED for (int l = 0; l < DIM; l++) deviations[l] =
        sample_value(*fetch(fields.velocity[l], i), share, fetch(fields.mean_velocity[l], i));
    UNROLLED for (int entry = 0; entry < STRESS_ENTRIES; entry++) {
      const int a = stress_axis(entry, 0), b = stress_axis(entry, 1);
      if (a >= DIM || b >= DIM)
        continue;
      Lanes *stress = fetch(fields.reynolds_stress[entry], i);
      *stress = (1 - share) * (*stress + share * deviations[a] * deviations[b]);
    }
    const Lanes newest = *fetch(fields.pressures[0], i), older = *fetch(fields.pressures[1], i);
    sample_value(newest + ahead * (newest - older), share, fetch(fields.mean_pressure, i));
  }
}

static PetscErrorCode sample_walls(Traction *traction, double step, double share) {
  const NodeList *list = &traction->boundary->prescribed;
  PetscCall(traction_find_residuals(traction, step));
  for (int l = 0; l < DIM; l++) {
    double *mean = traction->fields->mean_traction[l];
    for (int32_t i = 0; i < list->count; i++)
      mean[list->nodes[i]] += share * (traction->values[l][list->nodes[i]] - mean[list->nodes[i]]);
  }
  return 0;
}

/* `step` is about the size of the steps. */
static PetscErrorCode sample(Statistics *statistics, double weight, double step) {
  if (!(weight > 0))
    return 0;
  sample_flow(statistics->derived, add_weight(&statistics->flow_weight, weight));
  if (statistics->derived->fields->mean_traction[0])
    PetscCall(
        sample_walls(statistics->traction, step, add_weight(&statistics->wall_weight, weight)));
  for (int i = 0; i < statistics->scalars->count; i++)
    PetscCall(scalar_means_sample(&statistics->scalars->items[i], weight, step));
  return 0;
}

/* If the start lies within the step, the straight line between its ends counts from there on. */
PetscErrorCode statistics_before_step(Statistics *statistics, double step) {
  if (!case_of(statistics)->statistics.given)
    return 0;
  const double early = fmax(statistics->start - statistics->derived->clock->time, 0);
  const double counted = fmax(step - early, 0), of_start = counted * counted / step / 2;
  const double weight = statistics->pending + of_start;
  statistics->pending = counted - of_start;
  return sample(statistics, weight, step);
}

static double counted_part_of_step(const Statistics *statistics) {
  return fmin(statistics->derived->clock->steps[0], statistics_duration(statistics));
}

void statistics_after_step(Statistics *statistics) {
  const double duration = statistics_duration(statistics);
  for (int l = 0; l < 3 && case_of(statistics)->statistics.given && duration > 0; l++)
    statistics->driving_force[l] +=
        counted_part_of_step(statistics) / duration *
        (statistics->status->driving_force[l] - statistics->driving_force[l]);
}

PetscErrorCode statistics_settle(Statistics *statistics) {
  const Derived *derived = statistics->derived;
  if (!(statistics->pending > 0))
    return 0;
  PetscCall(sample(statistics, statistics->pending, derived->clock->steps[0]));
  statistics->pending = 0;
  pressure_remove_means(derived->operators->pressure_solver, derived->fields->mean_pressure);
  if (derived->boundary->immersion)
    chambers_remove_means(&derived->boundary->immersion->chambers, derived->fields->mean_pressure);
  return 0;
}

static ForceRecord *find_record(const Statistics *statistics, const char *name) {
  ForceRecord *records = ITEMS(ForceRecord, statistics->forces);
  const double key = force_record_key(name);
  for (size_t i = 0; i < statistics->forces.count; i++)
    if (records[i].key == key)
      return &records[i];
  return NULL;
}

void statistics_add_force(Statistics *statistics, const char *name, const Vector3 force) {
  if (!case_of(statistics)->statistics.given)
    return;
  ForceRecord *record = find_record(statistics, name);
  if (!record) {
    record = memset(list_push(&statistics->forces), 0, sizeof *record);
    record->key = force_record_key(name);
  }
  force_record_add(record, statistics->derived->clock->steps[0], counted_part_of_step(statistics),
                   force);
}

PetscErrorCode statistics_of_force(const Statistics *statistics, const char *name,
                                   FlowForceStatistics *summary) {
  const ForceRecord *record = find_record(statistics, name);
  *summary = (FlowForceStatistics){0};
  return record ? force_record_summarise(record, summary) : 0;
}
