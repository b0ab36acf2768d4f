#include "output/results.h"

#include "base/log.h"
#include "base/ranks.h"
#include "base/timer.h"
#include "checkpoint/checkpoint_folder.h"
#include "output/monitors/profile_file.h"
#include "output/result_files.h"
#include "output/summary.h"

static const double seconds_between_flushes = 0.25;
static const double assumed_bytes_per_second = 50e6;

/* For a folder that has no checkpoint to continue from. */
static PetscErrorCode check_earlier_results(const char *folder, ResultsMode mode) {
  Path example;
  PetscCall(result_files_find(folder, &example));
  if (!*example.text || mode == RESULTS_OVERWRITE)
    return 0;
  if (mode == RESULTS_REFUSE)
    return error_raise(ERROR_INPUT,
                       "%s holds results, such as %s. Continue that run with --restart, replace it "
                       "with --overwrite, or choose another folder with --output",
                       folder, example.text);
  if (summary_earlier_ended_well(folder))
    return error_raise(ERROR_INPUT,
                       "%s holds the results of a run but no checkpoint to continue from. Replace "
                       "them with --overwrite, or choose another folder with --output",
                       folder);
  log_warning("the run in %s ended before its first checkpoint, so it starts again", folder);
  return 0;
}

PetscErrorCode results_claim(Results *results, MPI_Comm comm, const char *folder, ResultsMode mode,
                             Checkpoint *checkpoint) {
  results->comm = comm;
  results->folder = folder;
  PetscCall(folder_lock_take(&results->lock, comm, folder));
  if (mode != RESULTS_REFUSE)
    PetscCall(ON_FIRST_RANK(comm, summary_set_aside(folder, &results->has_set_summary_aside)));
  if (mode == RESULTS_RESTART)
    PetscCall(checkpoint_folder_open_newest(comm, folder, checkpoint));
  return checkpoint->file ? 0 : ON_FIRST_RANK(comm, check_earlier_results(folder, mode));
}

PetscErrorCode results_withdraw(const Results *results) {
  return results->has_set_summary_aside ? summary_put_back(results->folder) : 0;
}

PetscErrorCode results_confirm_folder(const Results *results) {
  return ON_FIRST_RANK(results->comm, folder_lock_confirm(&results->lock));
}

PetscErrorCode results_prepare(Results *results, const Case *settings, Flow *flow) {
  results->settings = settings;
  results->flow = flow;
  PetscCall(monitors_prepare(&results->monitors, settings, flow));
  PetscCall(surfaces_prepare(&results->surfaces, settings, flow));
  return lines_prepare(&results->lines, &settings->monitors, flow);
}

PetscErrorCode results_begin(Results *results, Checkpoint *checkpoint) {
  MPI_Comm comm = results->comm;
  const char *folder = results->folder;
  const bool continues = checkpoint->file != 0;
  PetscCall(results_confirm_folder(results));
  results->checkpoint_step = continues ? flow_status(results->flow)->step : -1;
  if (continues) {
    results->series.list = checkpoint->snapshots;
    checkpoint->snapshots = (SeriesList){0};
    PetscCall(ON_FIRST_RANK(comm, summary_remove_earlier(folder)));
    PetscCall(checkpoint_folder_tidy(checkpoint, folder));
    PetscCall(series_begin(&results->series, comm, folder));
    PetscCall(surfaces_continue(&results->surfaces, folder));
    PetscCall(profile_file_write(results->settings, results->flow, folder));
  } else {
    PetscCall(ON_FIRST_RANK(comm, result_files_remove(folder)));
  }
  PetscCall(ON_FIRST_RANK(comm, result_files_write_case(folder, results->settings->text)));
  PetscCall(monitors_open(&results->monitors, folder));
  PetscCall(lines_open(&results->lines, folder));
  return continues ? 0 : results_write_fields(results);
}

static PetscErrorCode flush_if_due(Results *results) {
  const double now = timer_total_seconds();
  if (now - results->last_flush < seconds_between_flushes)
    return 0;
  results->last_flush = now;
  PetscCall(folder_lock_confirm(&results->lock));
  return monitors_flush(&results->monitors, false);
}

PetscErrorCode results_record_step(Results *results) {
  PetscCall(monitors_record(&results->monitors));
  return ON_FIRST_RANK(results->comm, flush_if_due(results));
}

PetscErrorCode results_flush(Results *results) {
  PetscCall(results_confirm_folder(results));
  return ON_FIRST_RANK(results->comm, monitors_flush(&results->monitors, true));
}

PetscErrorCode results_write_fields(Results *results) {
  const OutputFormat format = results->settings->output.format;
  PetscCall(results_confirm_folder(results));
  PetscCall(lines_write(&results->lines, results->folder));
  PetscCall(surfaces_write(&results->surfaces, results->folder));
  PetscCall(profile_file_write(results->settings, results->flow, results->folder));
  if (format == FORMAT_NONE)
    return 0;
  PetscCall(snapshot_update(&results->snapshot, results->flow));
  return series_add(&results->series, results->comm, results->folder, format, &results->snapshot,
                    flow_status(results->flow)->time);
}

PetscErrorCode results_write_checkpoint(Results *results) {
  const int64_t step = flow_status(results->flow)->step;
  if (results->checkpoint_step == step)
    return 0;
  const double start = timer_total_seconds();
  PetscCall(results_flush(results));
  PetscCall(checkpoint_folder_add(results->settings, results->flow, &results->series.list,
                                  results->folder));
  results->checkpoint_byte_rate =
      (double)checkpoint_bytes(results->flow) / (timer_total_seconds() - start);
  results->checkpoint_step = step;
  return profile_file_write(results->settings, results->flow, results->folder);
}

double results_checkpoint_seconds(const Results *results) {
  const double rate = results->checkpoint_byte_rate;
  return (double)checkpoint_bytes(results->flow) / (rate > 0 ? rate : assumed_bytes_per_second);
}

void results_clear(Results *results) {
  lines_clear(&results->lines);
  surfaces_clear(&results->surfaces);
  monitors_clear(&results->monitors);
  series_clear(&results->series);
  snapshot_clear(&results->snapshot);
  folder_lock_release(&results->lock);
}
