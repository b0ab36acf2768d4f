#include "simulation/report.h"

#include "base/log.h"
#include "base/ranks.h"
#include "case/words.h"
#include "output/fields/series.h"
#include "simulation/capacity.h"
#include "simulation/mesh_advice.h"
#include "simulation/quantities.h"
#include "simulation/report_bodies.h"
#include "simulation/report_turbulence.h"
#include "simulation/scalar_report.h"
#include "simulation/schedule.h"

/* An imex step costs more than an explicit one, so it has to be a good deal longer to pay. */
static const double imex_pays_from_ratio = 4;

static const double endless_step_count = 1e8;

static const char *const boundary_names[] = {[BOUNDARY_WALL] = "wall",
                                             [BOUNDARY_VELOCITY] = "velocity",
                                             [BOUNDARY_SLIP] = "slip",
                                             [BOUNDARY_OUTFLOW] = "outflow"};

static void report_mesh(const Space *space) {
  const Forest *forest = space->forest;
  int finest = 0;
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    finest = PetscMax(finest, forest->leaves[leaf].level - forest->base_level);
  MPI_Allreduce(MPI_IN_PLACE, &finest, 1, MPI_INT, MPI_MAX, space->comm);
  log_info("Mesh        %s in %s leaves of block %d, up to level %d; %s nodes; %s %.6g",
           quantity_cells((double)forest_cell_count(forest), forest->degree).text,
           quantity_count((double)forest->global_leaf_count).text, forest_leaf_cells(forest),
           finest, quantity_count((double)space->global_node_count).text,
           DIM == 3 ? "volume" : "area", space->volume);
  if (forest->global_leaf_count < rank_count(space->comm))
    log_warning("there are fewer leaves than ranks, so some ranks are idle; %s gives more leaves",
                forest_leaf_cells(forest) > 1 ? "a smaller mesh.block" : "a finer mesh");
}

static void report_dimensions(const CaseMesh *mesh) {
  const int64_t *cells = mesh->cells, fewest = PetscMin(cells[0], PetscMin(cells[1], cells[2]));
  if (DIM == 2)
    log_info("            The case is 2D: forces and fluxes are per unit depth.");
  else if (!mesh->file && fewest <= 2 && PetscMax(cells[0], PetscMax(cells[1], cells[2])) > 2)
    log_info("Advice      the box is only %d cell%s thick; if the flow is plane, two counts in "
             "mesh.box.cells solve it in 2D, which is faster",
             (int)fewest, fewest > 1 ? "s" : "");
}

static void report_boundaries(const Flow *flow) {
  int width = 0;
  for (int patch = 0; patch < flow_patch_count(flow); patch++)
    width = PetscMax(width, (int)strlen(flow_patch_name(flow, patch)));
  for (int patch = 0; patch < flow_patch_count(flow); patch++)
    log_info("%-11s %-*s  %-8s  %s %.6g", patch == 0 ? "Boundaries" : "", width,
             flow_patch_name(flow, patch), boundary_names[flow_patch_type(flow, patch)],
             DIM == 3 ? "area" : "length", flow_patch_area(flow, patch));
  if (flow_patch_count(flow) == 0)
    log_info("Boundaries  none: periodic on all sides");
}

static Quantity step_limit(double limit) {
  Quantity quantity = {"none"};
  if (isfinite(limit))
    snprintf(quantity.text, sizeof quantity.text, "%.4g", limit);
  return quantity;
}

static void advise_on_scheme(const CaseTime *time, const FlowStatus *status, double step) {
  const bool is_explicit = time->scheme == SCHEME_EXPLICIT_STAR || time->scheme == SCHEME_EXPLICIT;
  const bool is_held_back = time->step == 0 || step > 0.5 * status->stable_step;
  if (is_explicit && !time->chooses_scheme && is_held_back && isfinite(status->convective_limit) &&
      status->convective_limit > imex_pays_from_ratio * status->viscous_limit)
    log_info("Advice      viscosity limits the step to 1/%.0f of what convection allows; "
             "`time.scheme: imex` has no such limit, and `time.scheme: auto` takes it when it pays",
             status->convective_limit / status->viscous_limit);
}

static void explain_scheme(const CaseTime *time, SchemeChoice choice) {
  const bool is_imex = choice.kind == SCHEME_IMEX;
  if (choice.ratio < 0)
    log_info("            chosen automatically, before the checkpoint");
  else if (time->step > 0)
    log_info("            chosen automatically: time.step is %.3g times the stable explicit step%s",
             choice.ratio, !is_imex && choice.ratio > 1 ? ", but not because of viscosity" : "");
  else if (is_imex)
    log_info("            chosen automatically: viscosity limits the explicit step, so that would "
             "take %.3g times as many; one of these costs %.2g",
             choice.ratio, IMEX_STEP_COST);
  else
    log_info(
        "            chosen automatically: an implicit viscosity would take %.2g times as many "
        "steps, at %.2g times the cost of each",
        1 / choice.ratio, IMEX_STEP_COST);
}

void report_change_of_scheme(const Case *settings, const FlowStatus *status) {
  log_info("Scheme      %s after step %lld, t = %.6g", CASE_SCHEME_WORDS[status->scheme.kind],
           (long long)status->step, status->time);
  explain_scheme(&settings->time, status->scheme);
}

static void report_driving(const CaseTime *time, const FlowStatus *status,
                           const FlowForecast *forecast) {
  if (forecast->driver)
    log_info("Driving     the step follows %s", forecast->driver);
  if (forecast->driver && forecast->step_count > endless_step_count && time->steady == 0)
    log_warning("%s: changes so fast that the run needs about %.1g steps; if it is meant as noise, "
                "give a fixed time.step",
                forecast->driver, forecast->step_count);
  if (forecast->missed)
    log_warning("%s: has a peak near t = %.3g that steps of %.6g pass over, so the results will be "
                "wrong; lower time.step, or use `time.step: auto`",
                forecast->missed, forecast->missed_time, forecast->step);
  if (isinf(status->driving_settles))
    log_info("Steady      never: the force or the boundary values change until near the end");
  else if (status->driving_settles > status->time)
    log_info("Steady      not before t = %.4g, when the force and the boundary values have settled",
             status->driving_settles);
}

static void report_limiting_cell(const LimitingCell *cell) {
  char element[64] = "";
  if (cell->label != 0)
    snprintf(element, sizeof element, ", in element %lld of the file", (long long)cell->label);
  if (cell->cause != LIMIT_NONE)
    log_info("Limit       %s limits the step in the cell at (%.4g, %.4g, %.4g), %.3g thick%s",
             LIMIT_CAUSE_WORDS[cell->cause], cell->centre[0], cell->centre[1], cell->centre[2],
             cell->thickness, element);
}

static PetscErrorCode report_step(const Case *settings, const Flow *flow) {
  const CaseTime *time = &settings->time;
  const FlowStatus *status = flow_status(flow);
  FlowForecast forecast;
  PetscCall(flow_forecast(flow, schedule_next_output(settings, status), &forecast));
  const double step = forecast.step;
  log_info("Step        %.6g (%s); explicit limits: convective %s, viscous %s", step,
           time->step > 0 ? "fixed" : "automatic", step_limit(status->convective_limit).text,
           step_limit(status->viscous_limit).text);
  if (time->is_boosted)
    log_info("            it will grow beyond those limits for as long as the flow stays smooth");
  if (time->step == 0 && time->max_step > 0)
    log_info("            and never above time.max_step, %.6g", time->max_step);
  LimitingCell cell;
  PetscCall(limiting_cell_find(flow, &cell));
  report_limiting_cell(&cell);
  log_info("Time        %.6g to %.6g%s: about %s steps %s", status->time, time->end,
           time->steady > 0 ? " or until steady" : "", quantity_count(forecast.step_count).text,
           time->step > 0 ? "of that size" : "at the flow's present speed");
  if (time->step > 0 && step < time->step * (1 - 1e-9))
    log_info("            time.step is cut from %.6g, to land on the output times and the end",
             time->step);
  if (time->step > 0 && step > status->stable_step)
    log_warning("time.step %.6g is above the stable step of about %.4g, so the run may diverge; "
                "lower it, or use `time.step: auto`",
                time->step, status->stable_step);
  report_driving(time, status, &forecast);
  advise_on_scheme(time, status, step);
  return 0;
}

static void report_memory(const Case *given, const Space *space, SchemeKind scheme) {
  Case in_use = *given, *settings = &in_use;
  in_use.time.scheme = scheme;
  const int ranks = rank_count(space->comm);
  const MeshSize size = mesh_size_of_forest(space->forest);
  const MeshSize largest = mesh_size_at_budget(size, settings);
  log_info("Memory      about %s on %d rank%s",
           quantity_bytes(capacity_bytes(size, settings, ranks)).text, ranks, ranks > 1 ? "s" : "");
  if (largest.leaves > size.leaves)
    log_info("            and %s at adapt.max_cells",
             quantity_bytes(capacity_bytes(largest, settings, ranks)).text);
}

static void report_snapshots(const Case *settings, const FlowStatus *status) {
  const double interval = settings->output.interval, left = settings->time.end - status->time;
  if (settings->output.format != FORMAT_NONE && interval > 0)
    log_info("Snapshots   every %.6g: %s to come", interval,
             quantity_count(ceil(left / interval - 1e-6)).text);
}

PetscErrorCode report_start(const Case *settings, const Flow *flow) {
  const CaseTime *time = &settings->time;
  const SchemeChoice scheme = flow_status(flow)->scheme;
  log_info("Case        %s", settings->path);
  report_mesh(flow_space(flow));
  mesh_advice_on_blocks(settings, flow_space(flow));
  mesh_advice_on_tetrahedra(settings, flow_space(flow));
  report_dimensions(&settings->mesh);
  report_boundaries(flow);
  PetscCall(report_bodies(settings, flow));
  scalar_report_start(settings);
  log_info("Scheme      %s of order %d; viscosity %.6g", CASE_SCHEME_WORDS[scheme.kind],
           time->order, settings->viscosity);
  if (time->chooses_scheme)
    explain_scheme(time, scheme);
  report_turbulence_at_start(settings, flow);
  report_memory(settings, flow_space(flow), scheme.kind);
  if (schedule_is_finished(settings, flow_status(flow)))
    return 0;
  PetscCall(report_step(settings, flow));
  report_snapshots(settings, flow_status(flow));
  return 0;
}

static void report_monitors(const Monitors *monitors) {
  enum { MAX_LISTED = 8 };
  const CaseMonitors *settings = monitors->settings;
  for (int index = 0; index < PetscMin(settings->probe_count, MAX_LISTED); index++) {
    const double *values = sampler_values(&monitors->probes, index);
    log_info("Probe       %s: velocity (%.6g, %.6g, %.6g), pressure %.6g",
             settings->probes[index].name, values[0], values[1], values[2], values[3]);
  }
  for (int index = 0; index < PetscMin(settings->force_count, MAX_LISTED); index++) {
    const double *force = monitors->loads[index].force;
    log_info("Force       %s: (%.6g, %.6g, %.6g)", settings->forces[index].name, force[0], force[1],
             force[2]);
  }
}

static void report_times(const Summary *summary) {
  log_info("\n  %-10s %10s %7s", "phase", "seconds", "share");
  for (int phase = 0; phase < PHASE_COUNT; phase++)
    if (summary->seconds[phase] >= 0.005)
      log_info("  %-10s %10.2f %6.0f%%", summary_phase_names[phase], summary->seconds[phase],
               100 * summary->seconds[phase] / summary->total_seconds);
  log_info("  %-10s %10.2f\n", "total", summary->total_seconds);
}

static void warn_of_unsteady_end(const CaseTime *time, const FlowStatus *status) {
  if (isfinite(status->change_rate) && status->change_rate >= time->steady)
    log_warning("the flow is not steady yet: it changes at a rate of %.3g, and time.steady is %.3g",
                status->change_rate, time->steady);
  else if (isfinite(status->pace.change_rate) && status->pace.change_rate >= time->steady)
    log_warning(
        "the flow is not steady yet: a scalar changes at a rate of %.3g, and time.steady is %.3g",
        status->pace.change_rate, time->steady);
  else if (status->driving_settles > 0)
    log_warning("the flow is not steady yet: it still follows a force or a boundary value that "
                "depends on t");
  else
    log_warning("the flow is not steady yet: it has only begun to move");
}

void report_ending(const Summary *summary, const Case *settings, const char *folder) {
  const FlowStatus *status = flow_status(summary->flow);
  const char *verb = summary->status == RUN_STOPPED ? "Stopped" : "Finished";
  log_info("\n%-11s at time %.6g after %s steps (%s)", verb, status->time,
           quantity_count((double)status->step).text, summary->reason);
  log_info("Flow        kinetic energy %.8g on %s cells", status->kinetic_energy,
           quantity_count((double)forest_cell_count(flow_space(summary->flow)->forest)).text);
  if (summary->has_errors)
    log_info("Errors      velocity L2 %.4e, velocity H1 %.4e, pressure L2 %.4e",
             summary->errors.velocity_l2, summary->errors.velocity_h1, summary->errors.pressure_l2);
  report_monitors(summary->monitors);
  scalar_report_ending(summary);
  report_turbulence_at_end(settings, summary->monitors);
  log_info("Cost        %.1f pressure iterations a step; %s of memory",
           summary_pressure_iterations(summary),
           quantity_bytes((double)summary->peak_memory_bytes).text);
  report_limiting_cell(&summary->limiting_cell);
  advise_on_scheme(&settings->time, status, status->step_size);
  report_times(summary);
  if (summary->status == RUN_STOPPED)
    log_info("A checkpoint is in %s. To continue, repeat the command with --restart.", folder);
  else if (settings->output.format == FORMAT_NONE)
    log_info("The results are in %s.", folder);
  else
    log_info("The results are in %s. Open %s/%s in ParaView.", folder, folder,
             series_index_name(settings->output.format));
}

void report_if_unsteady(const Summary *summary, const Case *settings) {
  const FlowStatus *status = flow_status(summary->flow);
  if (summary->status == RUN_FINISHED && settings->time.steady > 0 &&
      !schedule_is_steady(settings, status))
    warn_of_unsteady_end(&settings->time, status);
}
