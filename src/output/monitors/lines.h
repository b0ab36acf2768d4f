/* Profiles along straight lines, taken at the output times. lines/NAME.csv is the latest, and
 * lines/history/NAME.csv has them all. Calls are collective, except to clear. */
#ifndef OCTAFLOW_OUTPUT_MONITORS_LINES_H
#define OCTAFLOW_OUTPUT_MONITORS_LINES_H

#include "output/monitors/sampler.h"
#include "output/monitors/table.h"

#define LINES_FOLDER "lines"
#define LINES_HISTORY_FOLDER "lines/history"
#define LINES_COLUMNS ",distance,x,y,z,u,v,w,p"

typedef struct {
  const CaseMonitors *settings;
  Flow *flow;
  Sampler sampler; /* one line after the other */
  Table *histories;
} Lines;

/* An end outside the mesh is an ERROR_INPUT; between its ends a line may pass through a body.
 * Writes nothing. */
PetscErrorCode lines_prepare(Lines *lines, const CaseMonitors *settings, Flow *flow);
void lines_clear(Lines *lines);

/* Begins the files, or continues them after the flow's present step. */
PetscErrorCode lines_open(Lines *lines, const char *folder);

PetscErrorCode lines_write(Lines *lines, const char *folder);

#endif
