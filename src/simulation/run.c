#include "simulation/run.h"

#include "base/log.h"
#include "base/ranks.h"
#include "flow/measures/noise.h"
#include "insitu/insitu.h"
#include "output/trial.h"
#include "simulation/mesh_advice.h"
#include "simulation/progress.h"
#include "simulation/report.h"
#include "simulation/scalar_report.h"
#include "simulation/schedule.h"
#include "simulation/triggers.h"

typedef struct {
  Problem problem;
  Checkpoint checkpoint; /* open only while the run is set up from it */
  Results results;
  Insitu *insitu;
  Triggers triggers;
  Progress progress;
  bool has_warned_of_noise;
} Run;

static PetscErrorCode build_and_report(Run *run) {
  Problem *problem = &run->problem;
  PetscCall(problem_build(problem, &run->checkpoint));
  PetscCall(results_prepare(&run->results, problem->settings, problem->flow));
  PetscCall(report_start(problem->settings, problem->flow));
  return 0;
}

/* Everything is checked before any result is removed. */
static PetscErrorCode set_up(Run *run, ResultsMode mode) {
  Problem *problem = &run->problem;
  const Case *settings = problem->settings;
  PetscCall(results_claim(&run->results, problem->comm, settings->output.directory, mode,
                          &run->checkpoint));
  PetscCall(problem_check_catalyst(problem));
  PetscCall(insitu_create(problem->comm, settings, &run->insitu));
  PetscCall(build_and_report(run));
  PetscCall(trial_write(settings, problem->flow, run->results.folder));
  if (run->checkpoint.file)
    log_info("Restart     from %s", run->checkpoint.path.text);
  log_info("%s", "");
  return 0;
}

/* The refusal stays the error to report. */
static void withdraw(const Run *run) {
  const Path refusal = path_format("%s", error_message());
  if (results_withdraw(&run->results))
    error_raise(ERROR_INPUT, "%s. Also, %s", refusal.text, error_message());
}

static bool is_asked_to_stop(void *context) {
  Run *run = context;
  return triggers_poll(&run->triggers, results_checkpoint_seconds(&run->results)) != TRIGGER_NONE;
}

static PetscErrorCode begin(Run *run) {
  const Case *settings = run->problem.settings;
  Results *results = &run->results;
  const bool continues = run->checkpoint.file != 0;
  timer_switch(PHASE_OUTPUT);
  PetscCall(results_begin(results, &run->checkpoint));
  checkpoint_close(&run->checkpoint);
  run->triggers = triggers_create(results->comm, results->folder, settings->checkpoint.wall_time);
  PetscCall(insitu_start(run->insitu, results->flow, &results->snapshot, is_asked_to_stop, run));
  if (!continues)
    PetscCall(insitu_offer(run->insitu, false));
  run->progress = progress_begin(results->flow, settings->time.end);
  return 0;
}

static PetscErrorCode advance(Run *run) {
  const Case *settings = run->problem.settings;
  Flow *flow = run->problem.flow;
  Results *results = &run->results;

  PetscCall(begin(run));
  const FlowStatus *status = flow_status(flow);
  bool is_finished = schedule_is_finished(settings, status), checkpoint_is_due = false;
  if (!is_finished)
    PetscCall(trial_check_room(settings, flow, results->folder));
  while (!is_finished) {
    const FlowStatus before = *status;
    const double output_time = schedule_next_output(settings, status);
    PetscCall(flow_advance(flow, output_time));
    is_finished = schedule_is_finished(settings, status);
    if (status->scheme.kind != before.scheme.kind) {
      progress_end(&run->progress);
      report_change_of_scheme(settings, status);
    }

    PetscCall(results_record_step(results));
    if (status->time >= output_time || is_finished)
      PetscCall(results_write_fields(results));
    PetscCall(insitu_offer(run->insitu, is_finished));
    if (schedule_has_passed(settings->checkpoint.interval, before.time, status->time))
      checkpoint_is_due = true;
    if (checkpoint_is_due && !schedule_may_be_diverging(&before, status)) {
      PetscCall(results_write_checkpoint(results));
      checkpoint_is_due = false;
    }
    progress_update(&run->progress, flow);
    const bool stops = !is_finished && is_asked_to_stop(run);
    PetscCall(noise_watch(flow, is_finished || stops, &run->has_warned_of_noise));
    if (stops)
      return results_write_checkpoint(results);
  }
  return trial_expects_checkpoint(settings) ? results_write_checkpoint(results) : 0;
}

static Summary describe_ending(const Run *run, PetscErrorCode code, const char *message) {
  static const char *const triggers[] = {[TRIGGER_WALL_TIME] = "wall_time",
                                         [TRIGGER_SIGNAL] = "signal",
                                         [TRIGGER_STOP_FILE] = "stop_file"};
  const Case *settings = run->problem.settings;
  const FlowStatus *status = flow_status(run->problem.flow);
  if (code)
    return (Summary){.status = code == ERROR_DIVERGED ? RUN_DIVERGED : RUN_FAILED,
                     .message = message};
  if (!schedule_is_finished(settings, status))
    return (Summary){.status = RUN_STOPPED, .reason = triggers[run->triggers.fired]};
  return (Summary){.status = RUN_FINISHED,
                   .reason = schedule_is_steady(settings, status) ? "steady" : "end_time"};
}

/* Catalyst ends only once the summary is safe, and its scripts may still warn then. */
static PetscErrorCode write_summary(Run *run, const Summary *summary) {
  const Results *results = &run->results;
  const int listed = log_warning_count();
  PetscCall(ON_FIRST_RANK(results->comm, summary_write(summary, results->folder)));
  insitu_destroy(&run->insitu);
  return ON_FIRST_RANK(results->comm,
                       log_warning_count() > listed ? summary_write(summary, results->folder) : 0);
}

/* The first failure is the one to report, whatever else fails in its wake. */
static PetscErrorCode stop(Run *run, PetscErrorCode code, bool *has_stopped_early) {
  Results *results = &run->results;
  progress_end(&run->progress);
  if (code && !error_is_for_user(code))
    return code;
  timer_switch(PHASE_OUTPUT);
  PetscCall(results_confirm_folder(results));
  Path message = path_format("%s", error_message());
  const PetscErrorCode flush_code = results_flush(results);
  if (!code && flush_code) {
    code = flush_code;
    message = path_format("%s", error_message());
  }
  Summary summary = describe_ending(run, code, message.text);
  PetscCall(summary_gather(&summary, run->problem.settings, &results->monitors));
  if (!code) {
    report_if_unsteady(&summary, run->problem.settings);
    scalar_report_overshoots(run->problem.settings, flow_status(run->problem.flow));
    PetscCall(log_unused_petsc_options());
  }
  const PetscErrorCode summary_code = write_summary(run, &summary);
  if (code)
    return error_raise(code, "%s", message.text);
  PetscCall(summary_code);
  triggers_settle(&run->triggers);
  report_ending(&summary, run->problem.settings, results->folder);
  *has_stopped_early = summary.status == RUN_STOPPED;
  return 0;
}

/* Passes the code on. */
static PetscErrorCode release(Run *run, PetscErrorCode code) {
  if (code && !error_is_for_user(code))
    return code; /* perhaps on this rank alone, where a collective clean-up would hang */
  insitu_destroy(&run->insitu);
  checkpoint_close(&run->checkpoint);
  results_clear(&run->results);
  problem_clear(&run->problem);
  return code;
}

PetscErrorCode run_case(Problem problem, ResultsMode mode, bool *has_stopped_early) {
  Run run = {.problem = problem};
  PetscErrorCode code = set_up(&run, mode);
  if (code == ERROR_INPUT)
    withdraw(&run);
  if (!code)
    code = stop(&run, advance(&run), has_stopped_early);
  return release(&run, code);
}

static PetscErrorCode check(Run *run) {
  Problem *problem = &run->problem;
  PetscCall(problem_check_catalyst(problem));
  PetscCall(insitu_create(problem->comm, problem->settings, &run->insitu));
  insitu_destroy(&run->insitu);
  PetscCall(build_and_report(run));
  mesh_advice_on_resolution(problem->settings, flow_space(problem->flow));
  log_info("\nThe case is ready to run.");
  return 0;
}

PetscErrorCode run_check(Problem problem) {
  Run run = {.problem = problem};
  return release(&run, check(&run));
}
