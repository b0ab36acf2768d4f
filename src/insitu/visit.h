/* ParaView, Python and scripts change state that belongs to the whole process. A visit brackets a
 * call into them, and gives the solver back its signal handlers, floating-point modes, locale and
 * working directory. */
#ifndef OCTAFLOW_INSITU_VISIT_H
#define OCTAFLOW_INSITU_VISIT_H

#include <fenv.h>
#include <signal.h>

enum { VISIT_SIGNAL_COUNT = 32 };

typedef struct {
  struct sigaction actions[VISIT_SIGNAL_COUNT];
  fenv_t floating_point;
  char *locale;
  int directory;
} Visit;

/* Works in the open directory `folder` until visit_end, or stays where it is if that is -1. */
void visit_begin(Visit *visit, int folder);
void visit_end(Visit *visit);

#endif
