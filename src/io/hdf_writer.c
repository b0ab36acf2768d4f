#include "io/hdf_writer.h"

#include "io/hdf_reader.h"
#include <errno.h>
#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { METADATA_BYTES = 1 << 16 };

static bool has_room(int descriptor, int64_t bytes) {
  if (fallocate(descriptor, 0, 0, bytes) == 0)
    return true;
  if (errno != EOPNOTSUPP && errno != ENOSYS && errno != EINTR)
    return false;
  struct statvfs disk;
  if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0 ||
      (double)disk.f_bavail * (double)disk.f_frsize >= (double)bytes)
    return true;
  errno = ENOSPC;
  return false;
}

static PetscErrorCode reserve(const HdfWriter *file, int64_t bytes) {
  const int descriptor = open(file->partial.text, O_WRONLY | O_CREAT, 0666);
  if (descriptor < 0)
    return file_write_error(file->path.text);
  PetscErrorCode code = 0;
  if (!has_room(descriptor, bytes))
    code = error_raise(ERROR_WRITE, "cannot write %s (%.3g MB): %s", file->path.text,
                       1e-6 * (double)bytes, strerror(errno));
  close(descriptor);
  return code;
}

static void note(HdfWriter *file, bool has_worked) {
  if (!has_worked && !file->failure)
    file->failure = error_raise(ERROR_WRITE, "cannot write %s: %s", file->path.text,
                                errno ? strerror(errno) : "HDF5 reports a failure");
}

static hid_t create_file(const HdfWriter *file, int own_bytes) {
  const hid_t access = hdf_file_access(), creation = H5Pcreate(H5P_FILE_CREATE);
  H5Pset_userblock(creation, (hsize_t)own_bytes);
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  /* Starting MPI's file layer takes longer than a small run. */
  if (rank_count(file->comm) > 1)
    H5Pset_fapl_mpio(access, file->comm, MPI_INFO_NULL);
  const hid_t id = H5Fcreate(file->partial.text, H5F_ACC_TRUNC, creation, access);
  H5Pclose(creation);
  H5Pclose(access);
  return id;
}

PetscErrorCode hdf_create(MPI_Comm comm, const char *path, int64_t data_bytes, int own_bytes,
                          HdfWriter *file) {
  /* Open MPI names a semaphore after the file, so runs on one machine must not share the name. */
  int process = (int)getpid();
  MPI_Bcast(&process, 1, MPI_INT, 0, comm);
  *file = (HdfWriter){.comm = comm,
                      .path = path_format("%s", path),
                      .partial = path_format("%s" FILE_PARTIAL "-%d", path, process)};
  const int64_t bytes = data_bytes + own_bytes + METADATA_BYTES;
  PetscErrorCode code = ON_FIRST_RANK(comm, reserve(file, bytes));
  if (code)
    return hdf_publish(file, code);
  errno = 0;
  file->id = create_file(file, own_bytes);
  note(file, file->id >= 0);
  code = error_agree(comm, file->failure);
  if (code)
    return hdf_publish(file, code);
  file->failure = ON_FIRST_RANK(comm, reserve(file, bytes)); /* HDF5 has emptied the file */
  return 0;
}

void hdf_write(HdfWriter *file, const char *name, hid_t type, Share rows, int columns,
               const void *data) {
  const int dimensions = columns > 0 ? 2 : 1;
  const hsize_t whole[2] = {rows.total, columns}, part[2] = {rows.count, columns};
  const hsize_t start[2] = {rows.first, 0};
  const hid_t file_space = H5Screate_simple(dimensions, whole, NULL);
  const hid_t links = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  errno = 0;
  const hid_t dataset = H5Dcreate2(file->id, name, type, file_space, links, creation, H5P_DEFAULT);
  note(file, dataset >= 0);
  if (rows.count > 0 && !file->failure) {
    const hid_t memory_space = H5Screate_simple(dimensions, part, NULL);
    H5Sselect_hyperslab(file_space, H5S_SELECT_SET, start, NULL, part, NULL);
    note(file, H5Dwrite(dataset, type, memory_space, file_space, H5P_DEFAULT, data) >= 0);
    H5Sclose(memory_space);
  }
  note(file, H5Dclose(dataset) >= 0);
  H5Pclose(creation);
  H5Pclose(links);
  H5Sclose(file_space);
}

void hdf_write_whole(HdfWriter *file, const char *name, hid_t type, int64_t rows, int columns,
                     const void *data) {
  hdf_write(file, name, type, (Share){0, rank_of(file->comm) == 0 ? rows : 0, rows}, columns, data);
}

void hdf_write_attribute(HdfWriter *file, const char *object, const char *name, hid_t type,
                         hsize_t count, const void *data) {
  const hid_t space = count > 0 ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
  const hid_t attribute =
      H5Acreate_by_name(file->id, object, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  note(file, H5Awrite(attribute, type, data) >= 0);
  H5Aclose(attribute);
  H5Sclose(space);
}

PetscErrorCode hdf_close(HdfWriter *file) {
  errno = 0;
  note(file, H5Fclose(file->id) >= 0);
  return error_agree(file->comm, file->failure ? file->failure : file_sync(file->partial.text));
}

PetscErrorCode hdf_publish(HdfWriter *file, PetscErrorCode code) {
  if (!code)
    code = ON_FIRST_RANK(file->comm, file_publish(file->partial.text, file->path.text));
  if (code && rank_of(file->comm) == 0)
    unlink(file->partial.text);
  return code;
}
