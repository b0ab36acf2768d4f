#include "simulation/triggers.h"

#include "base/ranks.h"
#include "base/timer.h"
#include <signal.h>
#include <unistd.h>

/* A look costs a trip to the server on a cluster's file system. */
static const double seconds_between_looks = 0.2;

/* For the launcher to start and to end the ranks, which no clock of ours sees. */
static const double launcher_seconds = 2;

static volatile sig_atomic_t has_signal;

static void note_signal(int number) {
  (void)number;
  has_signal = 1;
}

void triggers_catch_signals(void) {
  struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  sigaction(SIGUSR1, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  action.sa_flags |= (int)SA_RESETHAND;
  sigaction(SIGINT, &action, NULL);
  signal(SIGXFSZ, SIG_IGN);
}

Triggers triggers_create(MPI_Comm comm, const char *folder, double wall_time) {
  return (Triggers){.comm = comm,
                    .stop_file = path_format("%s/STOP", folder),
                    .wall_time = wall_time,
                    .last_poll = timer_total_seconds(),
                    .last_look = -INFINITY};
}

static Trigger poll_this_rank(Triggers *triggers, double seconds_to_write) {
  const double now = timer_total_seconds();
  triggers->longest_gap = fmax(triggers->longest_gap, now - triggers->last_poll);
  triggers->last_poll = now;
  if (rank_of(triggers->comm) == 0 && now - triggers->last_look >= seconds_between_looks) {
    triggers->last_look = now;
    if (file_exists(triggers->stop_file.text))
      return TRIGGER_STOP_FILE;
  }
  if (has_signal)
    return TRIGGER_SIGNAL;
  const double needed = 1.5 * (triggers->longest_gap + seconds_to_write) +
                        fmin(launcher_seconds, 0.25 * triggers->wall_time);
  return triggers->wall_time > 0 && now + needed >= triggers->wall_time ? TRIGGER_WALL_TIME
                                                                        : TRIGGER_NONE;
}

Trigger triggers_poll(Triggers *triggers, double seconds_to_write) {
  int trigger = (int)poll_this_rank(triggers, seconds_to_write);
  MPI_Allreduce(MPI_IN_PLACE, &trigger, 1, MPI_INT, MPI_MAX, triggers->comm);
  if (trigger > (int)triggers->fired)
    triggers->fired = (Trigger)trigger;
  return triggers->fired;
}

void triggers_settle(const Triggers *triggers) {
  if (triggers->fired == TRIGGER_STOP_FILE && rank_of(triggers->comm) == 0)
    unlink(triggers->stop_file.text);
}
