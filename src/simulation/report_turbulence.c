#include "simulation/report_turbulence.h"

#include "base/log.h"
#include "case/words.h"

enum { MAX_LISTED = 8 };

void report_turbulence_at_start(const Case *settings, const Flow *flow) {
  const CaseTurbulence *turbulence = &settings->turbulence;
  const double *bulk = settings->bulk.velocity;
  if (turbulence->model != MODEL_NONE)
    log_info("Turbulence  %s with the constant %g; damping %g", CASE_MODEL_WORDS[turbulence->model],
             turbulence->constant, settings->time.damping);
  if (settings->bulk.given)
    log_info("Bulk        a uniform force holds the mean velocity at (%g, %g, %g)", bulk[0],
             bulk[1], bulk[2]);
  if (!settings->statistics.given)
    return;
  const FlowStatistics statistics = flow_statistics(flow);
  log_info("Statistics  from t = %.6g%s", statistics.start,
           statistics.duration > 0 ? ", continued from the checkpoint" : "");
  if (statistics.start >= settings->time.end)
    log_info("            which is not before time.end, so this run gathers none");
}

static void report_force(const Flow *flow, const char *name) {
  FlowForceStatistics force;
  if (flow_force_statistics(flow, name, &force) != 0 || force.duration == 0)
    return;
  log_info("            %s: mean force (%.6g, %.6g, %.6g), rms (%.3g, %.3g, %.3g), frequency "
           "(%.4g, %.4g, %.4g)",
           name, force.mean[0], force.mean[1], force.mean[2], force.rms[0], force.rms[1],
           force.rms[2], force.frequency[0], force.frequency[1], force.frequency[2]);
}

void report_turbulence_at_end(const Case *settings, const Monitors *monitors) {
  const CaseMonitors *listed = &settings->monitors;
  const double *force = flow_status(monitors->flow)->driving_force;
  for (int index = 0; index < PetscMin(listed->integral_count, MAX_LISTED); index++)
    log_info("Integral    %s: %.8g", listed->integrals[index].name, monitors->integrals[index]);
  if (settings->bulk.given)
    log_info("Bulk        held by the force (%.6g, %.6g, %.6g)", force[0], force[1], force[2]);
  const FlowStatistics statistics = flow_statistics(monitors->flow);
  if (!settings->statistics.given)
    return;
  if (statistics.duration == 0) {
    log_info("Statistics  none yet: they start at t = %.6g", statistics.start);
    return;
  }
  log_info("Statistics  over a time of %.6g, from t = %.6g", statistics.duration, statistics.start);
  force = statistics.driving_force;
  if (settings->bulk.given)
    log_info("            mean driving force (%.6g, %.6g, %.6g)", force[0], force[1], force[2]);
  for (int index = 0; index < PetscMin(listed->force_count, MAX_LISTED); index++)
    report_force(monitors->flow, listed->forces[index].name);
}
