/* One HDF5 file that all ranks write together, under a temporary name.
 *
 * Parallel HDF5 hangs if a rank fails to write metadata. So the first rank lays the whole file out
 * by itself, and the ranks then only fill in the datasets, where a failure harms no other rank. */
#ifndef OCTAFLOW_BASE_HDF_WRITER_H
#define OCTAFLOW_BASE_HDF_WRITER_H

#include "base/file.h"
#include "base/ranks.h"
#include <hdf5.h>

typedef enum { HDF_MEASURE, HDF_LAY_OUT, HDF_FILL } HdfPass;

typedef struct {
  MPI_Comm comm;
  HdfPass pass;
  hid_t id;
  int64_t bytes;
  Path path, partial;
  PetscErrorCode failure; /* this rank's first */
} HdfWriter;

/* Makes the same calls of hdf_write* in every pass, and does not communicate. The datasets' values
 * are needed only in the pass HDF_FILL. */
typedef PetscErrorCode (*HdfContent)(HdfWriter *file, const void *context);

/* Collective. Sees the complete file before it gets its name. */
typedef PetscErrorCode (*HdfFinish)(MPI_Comm comm, const char *partial);

typedef struct {
  HdfContent content;
  const void *context;
  int own_bytes;    /* at the start, which HDF5 leaves alone: 0, or a power of two from 512 */
  HdfFinish finish; /* may be NULL */
  bool is_trial;    /* the file is removed instead of getting its name */
} HdfPlan;

/* Collective. Leaves the whole file on the disk, or nothing. */
PetscErrorCode hdf_write_file(MPI_Comm comm, const char *path, HdfPlan plan);

/* A dataset of which each rank has some rows. With no columns it has one dimension. */
void hdf_write(HdfWriter *file, const char *name, hid_t type, Share rows, int columns,
               const void *data);

/* A dataset that the first rank has whole. All ranks pass the same size. */
void hdf_write_whole(HdfWriter *file, const char *name, hid_t type, int64_t rows, int columns,
                     const void *data);

/* With a count of 0 the attribute is a scalar. */
void hdf_write_attribute(HdfWriter *file, const char *object, const char *name, hid_t type,
                         hsize_t count, const void *data);

#endif
