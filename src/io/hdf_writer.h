/* One HDF5 file that all ranks write together, under a temporary name. All calls are collective.
 * A failure is remembered until the file is closed, so that the ranks never part ways. */
#ifndef OCTAFLOW_IO_HDF_WRITER_H
#define OCTAFLOW_IO_HDF_WRITER_H

#include "base/file.h"
#include "base/ranks.h"
#include <hdf5.h>

typedef struct {
  MPI_Comm comm;
  hid_t id;
  Path path, partial;
  PetscErrorCode failure;
} HdfWriter;

/* Makes sure of room for `data_bytes`, the sum over the ranks: HDF5 cannot close a file on a full
 * disk. The file starts with `own_bytes` that HDF5 leaves alone, 0 or a power of two from 512. */
PetscErrorCode hdf_create(MPI_Comm comm, const char *path, int64_t data_bytes, int own_bytes,
                          HdfWriter *file);

/* A dataset of which each rank has some rows. With no columns it has one dimension. */
void hdf_write(HdfWriter *file, const char *name, hid_t type, Share rows, int columns,
               const void *data);

/* A dataset that the first rank has whole. All ranks pass the same size. */
void hdf_write_whole(HdfWriter *file, const char *name, hid_t type, int64_t rows, int columns,
                     const void *data);

/* With a count of 0 the attribute is a scalar. */
void hdf_write_attribute(HdfWriter *file, const char *object, const char *name, hid_t type,
                         hsize_t count, const void *data);

/* Leaves the complete file on the disk, at `partial`. */
PetscErrorCode hdf_close(HdfWriter *file);

/* Gives a closed file its name, or removes it if `code` is a failure, which is then returned. */
PetscErrorCode hdf_publish(HdfWriter *file, PetscErrorCode code);

#endif
