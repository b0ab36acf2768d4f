#include "simulation/progress.h"

#include "base/file.h"
#include "base/ranks.h"
#include "base/timer.h"
#include "simulation/quantities.h"
#include <inttypes.h>
#include <unistd.h>

static const double seconds_between_redraws = 0.2;
static const double fewest_seconds_between_lines = 2, most_seconds_between_lines = 60;

static bool parent_has_terminal(int descriptor) {
  char target[16] = "";
  const Path link = path_format("/proc/%d/fd/%d", (int)getppid(), descriptor);
  return readlink(link.text, target, sizeof target - 1) > 0 &&
         (strncmp(target, "/dev/pts/", 9) == 0 || strncmp(target, "/dev/tty", 8) == 0);
}

/* mpirun gives a rank a terminal for its standard output even when its own goes to a file. */
static bool writes_to_terminal(void) {
  return isatty(STDOUT_FILENO) && (isatty(STDERR_FILENO) || (parent_has_terminal(STDOUT_FILENO) &&
                                                             parent_has_terminal(STDERR_FILENO)));
}

Progress progress_begin(const Flow *flow, double end) {
  const ProgressMark now = {timer_total_seconds(), flow_status(flow)->time};
  return (Progress){.prints = rank_of(flow_space(flow)->comm) == 0,
                    .redraws = writes_to_terminal(),
                    .end = end,
                    .start_seconds = now.seconds,
                    .next_seconds = now.seconds + 0.5,
                    .older = now,
                    .newer = now};
}

/* Steps and meshes change, so only the later part of the run tells its speed. */
static double seconds_left(Progress *progress, ProgressMark now) {
  if (now.seconds - progress->newer.seconds > 0.25 * (now.seconds - progress->start_seconds)) {
    progress->older = progress->newer;
    progress->newer = now;
  }
  return (progress->end - now.time) * (now.seconds - progress->older.seconds) /
         (now.time - progress->older.time);
}

void progress_update(Progress *progress, const Flow *flow) {
  const FlowStatus *status = flow_status(flow);
  const ProgressMark now = {timer_total_seconds(), status->time};
  if (!progress->prints || now.seconds < progress->next_seconds)
    return;
  printf("%s%3.0f%%  step %" PRId64 "  t %.5g  dt %.3g  energy %.5g", progress->redraws ? "\r" : "",
         floor(100 * status->time / progress->end), status->step, status->time, status->step_size,
         status->kinetic_energy);
  if (!progress->redraws)
    printf("  cfl %.2f  cells %" PRId64, status->cfl, forest_cell_count(flow_space(flow)->forest));
  /* Back at the line's start, a warning replaces the line rather than running on from it. */
  printf("  %s left%s", quantity_seconds(seconds_left(progress, now)).text,
         progress->redraws ? "\033[K\r" : "\n");
  fflush(stdout);
  progress->has_open_line = progress->redraws;
  const double pause = PetscClipInterval(0.1 * (now.seconds - progress->start_seconds),
                                         fewest_seconds_between_lines, most_seconds_between_lines);
  progress->next_seconds = now.seconds + (progress->redraws ? seconds_between_redraws : pause);
}

void progress_end(Progress *progress) {
  if (progress->has_open_line) {
    fputs("\r\033[K", stdout);
    fflush(stdout);
  }
  progress->has_open_line = false;
}
