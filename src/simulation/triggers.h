/* The requests to stop a run early: a signal to any rank, a file named STOP, and the wall time. */
#ifndef OCTAFLOW_SIMULATION_TRIGGERS_H
#define OCTAFLOW_SIMULATION_TRIGGERS_H

#include "base/file.h"

typedef enum { TRIGGER_NONE, TRIGGER_WALL_TIME, TRIGGER_SIGNAL, TRIGGER_STOP_FILE } Trigger;

typedef struct {
  MPI_Comm comm;
  Path stop_file;
  double wall_time; /* 0: no limit */
  double last_poll, last_look, longest_gap;
  Trigger fired; /* stays, once it is set */
} Triggers;

/* From now on SIGUSR1, SIGTERM and a first SIGINT are requests to stop, and a limit on the size of
 * files gives a failed write instead of a crash. */
void triggers_catch_signals(void);

Triggers triggers_create(MPI_Comm comm, const char *folder, double wall_time);

/* Collective, and cheap enough for every step. The wall time fires while there is still room for
 * another step and for `seconds_to_write`. */
Trigger triggers_poll(Triggers *triggers, double seconds_to_write);

/* Removes the STOP file that fired, so that a restart goes on. */
void triggers_settle(const Triggers *triggers);

#endif
