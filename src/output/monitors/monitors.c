#include "output/monitors/monitors.h"

#include "base/ranks.h"
#include "output/names.h"
#include <stdlib.h>

static const char history_columns[] =
    ",dt,cells,kinetic_energy,enstrophy,divergence,cfl,pressure_iterations";

enum { LOAD_VALUES = 6 };
_Static_assert(sizeof(FlowLoad) == LOAD_VALUES * sizeof(double), "a row is an array of loads");

static const struct {
  const char *name;
  const char *quantities[LOAD_VALUES + 1]; /* of each thing that the table lists */
} tables[MONITOR_TABLES] = {
    [TABLE_HISTORY] = {"history", {NULL}},
    [TABLE_PROBES] = {"probes", {"u", "v", "w", "p"}},
    [TABLE_FORCES] = {"forces",
                      {"force_x", "force_y", "force_z", "torque_x", "torque_y", "torque_z"}},
    [TABLE_FLUXES] = {"fluxes", {"flux"}},
    [TABLE_SCALARS] = {"scalars", {"mean", "min", "max"}},
    [TABLE_INTEGRALS] = {"integrals", {"integral"}},
    [TABLE_DRIVING] = {"driving_force", {NULL}},
};

/* NULL after the last. */
static const char *listed_name(const Monitors *monitors, int table, int index) {
  const CaseMonitors *settings = monitors->settings;
  if (table == TABLE_PROBES && index < settings->probe_count)
    return settings->probes[index].name;
  if (table == TABLE_FORCES && index < settings->force_count)
    return settings->forces[index].name;
  if (table == TABLE_FLUXES && index < flow_patch_count(monitors->flow))
    return flow_patch_name(monitors->flow, index);
  if (table == TABLE_SCALARS && index < flow_scalar_count(monitors->flow))
    return flow_scalar_name(monitors->flow, index);
  if (table == TABLE_INTEGRALS && index < settings->integral_count)
    return settings->integrals[index].name;
  return NULL;
}

static int count_scalar_figures(const Flow *flow) {
  return flow_scalar_count(flow) * (SCALAR_FLUXES + flow_wall_count(flow));
}

static PetscErrorCode place_probes(Monitors *monitors) {
  const CaseMonitors *settings = monitors->settings;
  Sampler *probes = &monitors->probes;
  PetscCall(sampler_allocate(probes, monitors->flow, settings->probe_count));
  for (int index = 0; index < probes->count; index++)
    memcpy(probes->points[index], settings->probes[index].point, sizeof(Vector3));
  PetscCall(sampler_locate(probes, monitors->flow));
  PetscErrorCode code = 0;
  for (int index = 0; index < probes->count; index++) {
    const double *point = probes->points[index];
    if (!probes->is_inside[index])
      code = error_raise(ERROR_INPUT, "%s%s%s: the probe at (%g, %g, %g) is outside the mesh",
                         code ? error_message() : "", code ? "\n" : "",
                         settings->probes[index].place, point[0], point[1], point[2]);
  }
  return code;
}

PetscErrorCode monitors_prepare(Monitors *monitors, const Case *whole, Flow *flow) {
  const CaseMonitors *settings = &whole->monitors;
  *monitors = (Monitors){.settings = settings,
                         .flow = flow,
                         .has_driving_force = whole->bulk.given,
                         .has_statistics = whole->statistics.given};
  PetscCall(PetscCalloc1(settings->integral_count, &monitors->integrals));
  PetscCall(PetscCalloc3(settings->force_count, &monitors->loads, flow_patch_count(flow),
                         &monitors->fluxes, settings->force_count, &monitors->force_patches));
  PetscCall(PetscCalloc1(count_scalar_figures(flow), &monitors->scalars));
  for (int index = 0; index < settings->force_count; index++)
    PetscCall(flow_find_patch(flow, settings->forces[index].name, settings->forces[index].place,
                              &monitors->force_patches[index]));
  return place_probes(monitors);
}

void monitors_clear(Monitors *monitors) {
  for (int table = 0; table < MONITOR_TABLES; table++)
    table_close(&monitors->tables[table]);
  sampler_clear(&monitors->probes);
  (void)PetscFree(monitors->scalars);
  (void)PetscFree(monitors->integrals);
  (void)PetscFree3(monitors->loads, monitors->fluxes, monitors->force_patches);
}

/* The columns of one listed thing that depend on the case's scalars. */
static void print_scalar_columns(FILE *stream, const Flow *flow, int table, const char *name) {
  for (int i = 0; table == TABLE_PROBES && i < flow_scalar_count(flow); i++)
    name_print_column(stream, flow_scalar_name(flow, i), name);
  for (int patch = 0; table == TABLE_SCALARS && patch < flow_wall_count(flow); patch++)
    name_print_column(stream, path_format("flux_%s", name).text, flow_patch_name(flow, patch));
}

static PetscErrorCode open_table(Monitors *monitors, int table, const char *folder) {
  char *columns = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&columns, &size);
  PetscCheck(stream, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for a table's header");
  if (table == TABLE_HISTORY)
    fputs(history_columns, stream);
  if (table == TABLE_DRIVING && monitors->has_driving_force)
    fputs(",force_x,force_y,force_z", stream);
  const char *name;
  for (int index = 0; (name = listed_name(monitors, table, index)); index++) {
    for (const char *const *quantity = tables[table].quantities; *quantity; quantity++)
      name_print_column(stream, *quantity, name);
    print_scalar_columns(stream, monitors->flow, table, name);
  }
  fclose(stream);
  PetscErrorCode code = 0;
  if (size > 0)
    code =
        table_open(&monitors->tables[table], path_format("%s/%s", folder, tables[table].name).text,
                   columns, flow_status(monitors->flow)->step);
  free(columns);
  return code;
}

PetscErrorCode monitors_open(Monitors *monitors, const char *folder) {
  for (int table = 0; table < MONITOR_TABLES; table++)
    PetscCall(ON_FIRST_RANK(flow_space(monitors->flow)->comm, open_table(monitors, table, folder)));
  return 0;
}

PetscErrorCode monitors_measure(Monitors *monitors) {
  PetscCall(sampler_read(&monitors->probes, monitors->flow));
  if (monitors->settings->force_count > 0)
    PetscCall(flow_loads(monitors->flow, monitors->settings->force_count, monitors->force_patches,
                         monitors->loads));
  if (flow_patch_count(monitors->flow) > 0)
    PetscCall(flow_fluxes(monitors->flow, monitors->fluxes));
  for (int i = 0; i < flow_scalar_count(monitors->flow); i++) {
    const ScalarStatus *status = &flow_status(monitors->flow)->scalars[i];
    double *figures = monitors_scalar(monitors, i);
    const ValueRange range = flow_scalar_range(monitors->flow, i);
    figures[SCALAR_MEAN] = status->mean;
    figures[SCALAR_MIN] = range.low;
    figures[SCALAR_MAX] = range.high;
    PetscCall(flow_scalar_fluxes(monitors->flow, i, figures + SCALAR_FLUXES));
  }
  if (monitors->settings->integral_count > 0)
    PetscCall(flow_integrals(monitors->flow, monitors->integrals));
  return 0;
}

PetscErrorCode monitors_record(Monitors *monitors) {
  PetscCall(monitors_measure(monitors));
  for (int index = 0; index < monitors->settings->force_count; index++)
    flow_note_force(monitors->flow, monitors->settings->forces[index].name,
                    monitors->loads[index].force);
  const FlowStatus *status = flow_status(monitors->flow);
  const double cells = (double)forest_cell_count(flow_space(monitors->flow)->forest);
  const double history[] = {
      status->step_size,  cells,       status->kinetic_energy,     status->enstrophy,
      status->divergence, status->cfl, status->pressure_iterations};
  const struct {
    int count;
    const void *values;
  } rows[MONITOR_TABLES] = {
      [TABLE_HISTORY] = {sizeof history / sizeof *history, history},
      [TABLE_PROBES] = {monitors->probes.width * monitors->probes.count, monitors->probes.values},
      [TABLE_FORCES] = {LOAD_VALUES * monitors->settings->force_count, monitors->loads},
      [TABLE_FLUXES] = {flow_patch_count(monitors->flow), monitors->fluxes},
      [TABLE_SCALARS] = {count_scalar_figures(monitors->flow), monitors->scalars},
      [TABLE_INTEGRALS] = {monitors->settings->integral_count, monitors->integrals},
      [TABLE_DRIVING] = {3, status->driving_force},
  };
  for (int table = 0; table < MONITOR_TABLES; table++)
    table_add_row(&monitors->tables[table], status->step, status->time, rows[table].count,
                  rows[table].values);
  return 0;
}

PetscErrorCode monitors_flush(Monitors *monitors, bool to_disk) {
  for (int table = 0; table < MONITOR_TABLES; table++)
    PetscCall(table_flush(&monitors->tables[table], to_disk));
  return 0;
}
