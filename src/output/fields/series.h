/* The snapshots of a run in fields/, and the index files that give ParaView their times. */
#ifndef OCTAFLOW_OUTPUT_FIELDS_SERIES_H
#define OCTAFLOW_OUTPUT_FIELDS_SERIES_H

#include "checkpoint/series_list.h"
#include "output/fields/vtu.h"

#define SERIES_FOLDER "fields"
#define SERIES_FILES "^[0-9]{6,}(\\.pvtu|-[0-9]+\\.vtu|\\.hdf)(\\.partial.*)?$"

#define SERIES_PVD_HEAD                                                                            \
  "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n"
#define SERIES_PVD_TAIL "\n</Collection>\n</VTKFile>\n"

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
