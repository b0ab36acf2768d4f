/* A thread that calls a function once a second, whatever the program is busy with. It takes no
 * signals, and the function must not use MPI or PETSc. */
#ifndef OCTAFLOW_OUTPUT_HEARTBEAT_H
#define OCTAFLOW_OUTPUT_HEARTBEAT_H

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>

/* Start from {0}. It must not move while it beats. */
typedef struct {
  void (*beat)(void *context);
  void *context;
  bool is_beating;
  pthread_t thread;
  sem_t end;
} Heartbeat;

/* Returns 0, or an errno. */
int heartbeat_start(Heartbeat *heartbeat, void (*beat)(void *context), void *context);

void heartbeat_stop(Heartbeat *heartbeat);

#endif
