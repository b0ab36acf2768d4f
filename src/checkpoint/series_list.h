/* The record of a run's field files, which a checkpoint carries to the run that continues it. */
#ifndef OCTAFLOW_CHECKPOINT_SERIES_LIST_H
#define OCTAFLOW_CHECKPOINT_SERIES_LIST_H

#include <stdint.h>

/* The snapshots written so far. A restart may change the format. */
typedef struct {
  int count;
  double *times;
  int32_t *formats; /* of type OutputFormat */
} SeriesList;

void series_list_clear(SeriesList *list);

#endif
