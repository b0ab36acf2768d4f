/* Reads datasets of an HDF5 file. Each rank opens the file by itself, so nothing here is
 * collective and a failure on one rank cannot leave the others waiting. */
#ifndef OCTAFLOW_BASE_HDF_READER_H
#define OCTAFLOW_BASE_HDF_READER_H

#include "base/ranks.h"
#include <hdf5.h>

/* File access that works where locks do not: the output folder has a lock of its own. Release it
 * with H5Pclose. */
hid_t hdf_file_access(void);

/* A failure is an ERROR_INPUT without the path, here and below. */
PetscErrorCode hdf_open(const char *path, hid_t *file);

bool hdf_has(hid_t file, const char *name);

/* Checks that the dataset has these columns (0: one dimension), and that the file holds it all. */
PetscErrorCode hdf_count_rows(hid_t file, const char *name, int columns, int64_t *rows);

/* Checks that the dataset has rows.total rows. */
PetscErrorCode hdf_read(hid_t file, const char *name, hid_t type, Share rows, int columns,
                        void *data);

#endif
