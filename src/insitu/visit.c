#include "insitu/visit.h"

#include "base/log.h"
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void change_directory(int directory) {
  if (directory >= 0 && fchdir(directory) != 0)
    log_warning("cannot change the working directory around Catalyst: %s", strerror(errno));
}

void visit_begin(Visit *visit, int folder) {
  for (int number = 1; number < VISIT_SIGNAL_COUNT; number++)
    sigaction(number, NULL, &visit->actions[number]);
  signal(SIGPIPE, SIG_IGN); /* a Live client may vanish in the middle of a message */
  feholdexcept(&visit->floating_point);
  visit->locale = strdup(setlocale(LC_ALL, NULL));
  visit->directory = open(".", O_PATH | O_DIRECTORY | O_CLOEXEC);
  change_directory(folder);
}

void visit_end(Visit *visit) {
  change_directory(visit->directory);
  if (visit->directory >= 0)
    close(visit->directory);
  setlocale(LC_ALL, visit->locale);
  free(visit->locale);
  fesetenv(&visit->floating_point);
  for (int number = 1; number < VISIT_SIGNAL_COUNT; number++)
    sigaction(number, &visit->actions[number], NULL);
}
