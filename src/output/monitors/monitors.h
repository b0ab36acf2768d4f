/* What is measured at every step: the history, the probes, the forces and the fluxes. Calls are
 * collective, except to flush and to clear. */
#ifndef OCTAFLOW_OUTPUT_MONITORS_MONITORS_H
#define OCTAFLOW_OUTPUT_MONITORS_MONITORS_H

#include "output/monitors/sampler.h"
#include "output/monitors/table.h"

enum { TABLE_HISTORY, TABLE_PROBES, TABLE_FORCES, TABLE_FLUXES, MONITOR_TABLES };

typedef struct {
  const CaseMonitors *settings;
  Flow *flow;
  Sampler probes;
  int *force_patches;
  FlowLoad *loads;
  double *fluxes; /* of each patch */
  Table tables[MONITOR_TABLES];
} Monitors;

/* A probe outside the mesh or an unknown boundary is an ERROR_INPUT. Writes nothing. */
PetscErrorCode monitors_prepare(Monitors *monitors, const CaseMonitors *settings, Flow *flow);
void monitors_clear(Monitors *monitors);

/* Begins the files, or continues them after the flow's present step. */
PetscErrorCode monitors_open(Monitors *monitors, const char *folder);

/* Updates the probes, the loads and the fluxes. */
PetscErrorCode monitors_measure(Monitors *monitors);

/* Measures, and adds a row to each file. */
PetscErrorCode monitors_record(Monitors *monitors);

/* The first rank has the files. */
PetscErrorCode monitors_flush(Monitors *monitors, bool to_disk);

#endif
