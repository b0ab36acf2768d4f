#include "output/summary.h"

#include "base/log.h"
#include "base/ranks.h"
#include "base/text_file.h"
#include "case/words.h"
#include "flow/bodies/body_survey.h"
#include "output/names.h"
#include <jansson.h>
#include <sys/resource.h>

static const char *const status_names[] = {[RUN_FINISHED] = "finished",
                                           [RUN_STOPPED] = "stopped",
                                           [RUN_DIVERGED] = "diverged",
                                           [RUN_FAILED] = "failed"};

const char *const summary_phase_names[PHASE_COUNT] = {
    [PHASE_SETUP] = "setup", [PHASE_MOMENTUM] = "momentum", [PHASE_PRESSURE] = "pressure",
    [PHASE_ADAPT] = "adapt", [PHASE_OUTPUT] = "output",     [PHASE_INSITU] = "insitu"};

/* A mistake in the exact solution must not cost a finished run its summary. */
static PetscErrorCode gather_errors(Summary *summary, Flow *flow) {
  const PetscErrorCode code = flow_errors(flow, &summary->errors);
  summary->has_errors = code == 0;
  if (code != ERROR_INPUT)
    return code;
  log_warning("the errors are left out: %s", error_message());
  return 0;
}

static PetscErrorCode gather_scalar_error(Summary *summary, int scalar) {
  const PetscErrorCode code =
      flow_scalar_error(summary->flow, scalar, &summary->scalar_errors[scalar]);
  summary->has_scalar_errors[scalar] = code == 0;
  if (code != ERROR_INPUT)
    return code;
  log_warning("the error of %s is left out: %s", flow_scalar_name(summary->flow, scalar),
              error_message());
  return 0;
}

static PetscErrorCode gather_bodies(Summary *summary, const Case *settings) {
  BodySize sizes[CASE_MAX_BODIES];
  PetscCall(body_survey_sizes(flow_space(summary->flow), sizes));
  summary->bodies = settings->bodies;
  for (; summary->body_count < settings->body_count; summary->body_count++)
    summary->body_volumes[summary->body_count] = sizes[summary->body_count].volume;
  return 0;
}

PetscErrorCode summary_gather(Summary *summary, const Case *settings, Monitors *monitors) {
  summary->flow = monitors->flow;
  if (summary->status == RUN_FINISHED || summary->status == RUN_STOPPED) {
    PetscCall(monitors_measure(monitors));
    summary->monitors = monitors;
    if (settings->body_count > 0)
      PetscCall(gather_bodies(summary, settings));
    PetscCall(limiting_cell_find(summary->flow, &summary->limiting_cell));
    if (settings->exact.given)
      PetscCall(gather_errors(summary, monitors->flow));
    for (int i = 0; i < settings->scalar_count; i++)
      if (settings->scalars[i].has_exact)
        PetscCall(gather_scalar_error(summary, i));
  }
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  summary->peak_memory_bytes = 1024 * (int64_t)usage.ru_maxrss;
  MPI_Allreduce(MPI_IN_PLACE, &summary->peak_memory_bytes, 1, MPI_INT64_T, MPI_SUM,
                flow_space(summary->flow)->comm);
  summary->total_seconds = 0;
  for (int phase = 0; phase < PHASE_COUNT; phase++) {
    summary->seconds[phase] = timer_seconds((Phase)phase);
    summary->total_seconds += summary->seconds[phase];
  }
  return 0;
}

double summary_pressure_iterations(const Summary *summary) {
  const FlowStatus *status = flow_status(summary->flow);
  return (double)status->total_pressure_iterations / (double)PetscMax(status->step, 1);
}

/* JSON has no infinity and no NaN. */
static json_t *number(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

static json_t *vector(const double values[3]) {
  return json_pack("[ooo]", number(values[0]), number(values[1]), number(values[2]));
}

static void add_named(json_t *document, const char *section, const char *name, json_t *value) {
  if (!json_object_get(document, section))
    json_object_set_new(document, section, json_object());
  json_object_set_new(json_object_get(document, section), name_as_utf8(name).text, value);
}

static void add_monitors(json_t *document, const Monitors *monitors) {
  const CaseMonitors *settings = monitors->settings;
  for (int index = 0; index < settings->probe_count; index++) {
    const double *values = sampler_values(&monitors->probes, index);
    json_t *probe = json_pack("{soso}", "velocity", vector(values), "pressure", number(values[3]));
    for (int i = 0; i < flow_scalar_count(monitors->flow); i++)
      add_named(probe, "scalars", flow_scalar_name(monitors->flow, i),
                number(values[SAMPLE_SCALARS + i]));
    add_named(document, "probes", settings->probes[index].name, probe);
  }
  for (int index = 0; index < settings->force_count; index++) {
    const FlowLoad *load = &monitors->loads[index];
    add_named(document, "forces", settings->forces[index].name,
              json_pack("{soso}", "force", vector(load->force), "torque", vector(load->torque)));
  }
  for (int patch = 0; patch < flow_patch_count(monitors->flow); patch++)
    add_named(document, "fluxes", flow_patch_name(monitors->flow, patch),
              number(monitors->fluxes[patch]));
}

static void add_scalars(json_t *document, const Summary *summary) {
  const Flow *flow = summary->flow;
  json_t *errors = json_object();
  for (int i = 0; i < flow_scalar_count(flow); i++) {
    const double *figures = monitors_scalar(summary->monitors, i);
    json_t *scalar =
        json_pack("{sososos{}}", "mean", number(figures[SCALAR_MEAN]), "min",
                  number(figures[SCALAR_MIN]), "max", number(figures[SCALAR_MAX]), "fluxes");
    for (int patch = 0; patch < flow_wall_count(flow); patch++)
      add_named(scalar, "fluxes", flow_patch_name(flow, patch),
                number(figures[SCALAR_FLUXES + patch]));
    add_named(document, "scalars", flow_scalar_name(flow, i), scalar);
    if (summary->has_scalar_errors[i])
      json_object_set_new(errors, flow_scalar_name(flow, i), number(summary->scalar_errors[i]));
  }
  if (json_object_size(errors) > 0)
    add_named(document, "errors", "scalars", json_incref(errors));
  json_decref(errors);
}

static json_t *describe_statistics(const Monitors *monitors) {
  const FlowStatistics whole = flow_statistics(monitors->flow);
  json_t *section =
      json_pack("{soso}", "start", number(whole.start), "duration", number(whole.duration));
  if (whole.duration > 0)
    json_object_set_new(section, "driving_force", vector(whole.driving_force));
  for (int index = 0; index < monitors->settings->force_count; index++) {
    const char *name = monitors->settings->forces[index].name;
    FlowForceStatistics force;
    if (flow_force_statistics(monitors->flow, name, &force) == 0 && force.duration > 0)
      add_named(section, "forces", name,
                json_pack("{sosososo}", "mean", vector(force.mean), "rms", vector(force.rms),
                          "frequency", vector(force.frequency), "duration",
                          number(force.duration)));
  }
  return section;
}

static void add_averages(json_t *document, const Monitors *monitors) {
  for (int index = 0; index < monitors->settings->integral_count; index++)
    add_named(document, "integrals", monitors->settings->integrals[index].name,
              number(monitors->integrals[index]));
  if (monitors->has_driving_force)
    json_object_set_new(document, "driving_force",
                        vector(flow_status(monitors->flow)->driving_force));
  if (monitors->has_statistics)
    json_object_set_new(document, "statistics", describe_statistics(monitors));
}

static void add_limiting_cell(json_t *document, const LimitingCell *cell) {
  if (cell->cause == LIMIT_NONE)
    return;
  json_t *entry = json_pack("{sssoso}", "cause", LIMIT_CAUSE_WORDS[cell->cause], "centre",
                            vector(cell->centre), "thickness", number(cell->thickness));
  if (cell->label != 0)
    json_object_set_new(entry, "element", json_integer(cell->label));
  json_object_set_new(document, "limiting_cell", entry);
}

static json_t *list_warnings(void) {
  json_t *list = json_array();
  for (int index = 0; index < log_warning_count(); index++) {
    const char *text = log_warning_text(index);
    json_array_append_new(list, json_string(text_is_utf8(text) ? text : name_as_utf8(text).text));
  }
  return list;
}

static json_t *compose(const Summary *summary) {
  const FlowStatus *status = flow_status(summary->flow);
  const Space *space = flow_space(summary->flow);
  json_t *document = json_pack("{ss}", "status", status_names[summary->status]);
  if (summary->reason)
    json_object_set_new(document, "reason", json_string(summary->reason));
  if (summary->message)
    json_object_set_new(document, "message", json_string(name_as_utf8(summary->message).text));
  json_object_set_new(document, "warnings", list_warnings());
  json_object_set_new(document, "scheme", json_string(CASE_SCHEME_WORDS[status->scheme.kind]));
  json_object_set_new(document, "steps", json_integer(status->step));
  json_object_set_new(document, "time", number(status->time));
  json_object_set_new(document, "cells", json_integer(forest_cell_count(space->forest)));
  json_object_set_new(document, "degree", json_integer(space->forest->degree));
  json_object_set_new(document, "dimensions", json_integer(DIM));
  json_object_set_new(document, "nodes", json_integer(space->global_node_count));
  json_object_set_new(document, "ranks", json_integer(rank_count(space->comm)));
  json_object_set_new(document, "kinetic_energy", number(status->kinetic_energy));
  json_object_set_new(document, "pressure_iterations",
                      number(summary_pressure_iterations(summary)));
  json_object_set_new(document, "peak_memory_bytes", json_integer(summary->peak_memory_bytes));
  add_named(document, "seconds", "total", number(summary->total_seconds));
  for (int phase = 0; phase < PHASE_COUNT; phase++)
    add_named(document, "seconds", summary_phase_names[phase], number(summary->seconds[phase]));
  if (summary->has_errors) {
    add_named(document, "errors", "velocity_l2", number(summary->errors.velocity_l2));
    add_named(document, "errors", "velocity_h1", number(summary->errors.velocity_h1));
    add_named(document, "errors", "pressure_l2", number(summary->errors.pressure_l2));
  }
  for (int i = 0; i < summary->body_count; i++)
    add_named(document, "bodies", summary->bodies[i].wall.name,
              json_pack("{so}", "volume", number(summary->body_volumes[i])));
  if (summary->body_count > 0)
    json_object_set_new(document, "fluid_volume", number(space->fluid_volume));
  if (summary->monitors)
    add_monitors(document, summary->monitors);
  if (summary->monitors)
    add_scalars(document, summary);
  if (summary->monitors)
    add_averages(document, summary->monitors);
  add_limiting_cell(document, &summary->limiting_cell);
  return document;
}

static Path summary_path(const char *folder) {
  return path_format("%s/summary.json", folder);
}

static Path earlier_path(const char *folder) {
  return path_format("%s/summary.earlier.json", folder);
}

PetscErrorCode summary_write(const Summary *summary, const char *folder) {
  NewFile file;
  PetscCall(file_begin(&file, summary_path(folder).text));
  json_t *document = compose(summary);
  json_dumpf(document, file.stream, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
  json_decref(document);
  fputc('\n', file.stream);
  return file_commit(&file);
}

PetscErrorCode summary_set_aside(const char *folder, bool *was_there) {
  *was_there = file_exists(summary_path(folder).text);
  return *was_there ? file_publish(summary_path(folder).text, earlier_path(folder).text) : 0;
}

PetscErrorCode summary_put_back(const char *folder) {
  return file_publish(earlier_path(folder).text, summary_path(folder).text);
}

PetscErrorCode summary_remove_earlier(const char *folder) {
  return file_remove(earlier_path(folder).text);
}

bool summary_earlier_ended_well(const char *folder) {
  json_t *document = json_load_file(earlier_path(folder).text, 0, NULL);
  const char *status = json_string_value(json_object_get(document, "status"));
  const bool is_good = status && (strcmp(status, status_names[RUN_FINISHED]) == 0 ||
                                  strcmp(status, status_names[RUN_STOPPED]) == 0);
  json_decref(document);
  return is_good;
}
