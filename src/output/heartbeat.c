#include "output/heartbeat.h"

#include <signal.h>
#include <time.h>

static void *keep_beating(void *argument) {
  Heartbeat *heartbeat = argument;
  for (;;) {
    struct timespec next;
    clock_gettime(CLOCK_REALTIME, &next);
    next.tv_sec++;
    if (sem_timedwait(&heartbeat->end, &next) == 0)
      return NULL;
    heartbeat->beat(heartbeat->context);
  }
}

int heartbeat_start(Heartbeat *heartbeat, void (*beat)(void *context), void *context) {
  *heartbeat = (Heartbeat){.beat = beat, .context = context};
  sem_init(&heartbeat->end, 0, 0);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const int failure = pthread_create(&heartbeat->thread, NULL, keep_beating, heartbeat);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  heartbeat->is_beating = failure == 0;
  return failure;
}

void heartbeat_stop(Heartbeat *heartbeat) {
  if (heartbeat->is_beating) {
    sem_post(&heartbeat->end);
    pthread_join(heartbeat->thread, NULL);
    sem_destroy(&heartbeat->end);
  }
  heartbeat->is_beating = false;
}
