/* The snapshots of a run in fields/, and the index files that give ParaView their times. */
#ifndef OCTAFLOW_IO_SERIES_H
#define OCTAFLOW_IO_SERIES_H

#include "io/vtu.h"

#define SERIES_FOLDER "fields"
#define SERIES_FILES "^[0-9]{6,}(\\.pvtu|-[0-9]+\\.vtu|\\.hdf)(\\.partial.*)?$"

/* The snapshots written so far. A restart may change the format. */
typedef struct {
  int count;
  double *times;
  int32_t *formats; /* of type OutputFormat */
} SeriesList;

void series_list_clear(SeriesList *list);

/* Start from {0}, or with the list of the run that is continued. */
typedef struct {
  SeriesList list;
  VtuWriter vtu;
} Series;

/* The name of the file that ParaView opens, inside the output folder. */
const char *series_index_name(OutputFormat format);

/* Collective. Removes the snapshots that are not in the list, and writes the index files anew. */
PetscErrorCode series_begin(const Series *series, MPI_Comm comm, const char *folder);

/* Collective. */
PetscErrorCode series_add(Series *series, MPI_Comm comm, const char *folder, OutputFormat format,
                          const Snapshot *snapshot, double time);

void series_clear(Series *series);

#endif
