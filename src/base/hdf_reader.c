#include "base/hdf_reader.h"

hid_t hdf_file_access(void) {
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  H5Pset_file_locking(access, false, true);
#endif
  return access;
}

PetscErrorCode hdf_open(const char *path, hid_t *file) {
  const hid_t access = hdf_file_access();
  *file = H5Fopen(path, H5F_ACC_RDONLY, access);
  H5Pclose(access);
  return *file >= 0 ? 0 : error_raise(ERROR_INPUT, "HDF5 cannot open it");
}

bool hdf_has(hid_t file, const char *name) {
  return H5Lexists(file, name, H5P_DEFAULT) > 0;
}

static PetscErrorCode bad_dataset(const char *name) {
  return error_raise(ERROR_INPUT, "its dataset %s has the wrong shape", name);
}

PetscErrorCode hdf_count_rows(hid_t file, const char *name, int columns, int64_t *rows) {
  const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  if (dataset < 0)
    return error_raise(ERROR_INPUT, "its dataset %s is missing", name);
  const hid_t space = H5Dget_space(dataset);
  hsize_t sizes[H5S_MAX_RANK] = {0}, file_size = 0;
  const int dimensions = H5Sget_simple_extent_dims(space, sizes, NULL);
  H5Sclose(space);
  H5Dclose(dataset);
  H5Fget_filesize(file, &file_size);
  if (dimensions != (columns > 0 ? 2 : 1) || sizes[1] != (hsize_t)columns ||
      sizes[0] > file_size / PetscMax(columns, 1))
    return bad_dataset(name);
  *rows = (int64_t)sizes[0];
  return 0;
}

PetscErrorCode hdf_read(hid_t file, const char *name, hid_t type, Share rows, int columns,
                        void *data) {
  int64_t stored_rows = 0;
  PetscCall(hdf_count_rows(file, name, columns, &stored_rows));
  if (stored_rows != rows.total)
    return bad_dataset(name);
  if (rows.count == 0)
    return 0;
  const hsize_t start[2] = {rows.first, 0}, part[2] = {rows.count, columns};
  const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), file_space = H5Dget_space(dataset);
  const hid_t memory_space = H5Screate_simple(columns > 0 ? 2 : 1, part, NULL);
  H5Sselect_hyperslab(file_space, H5S_SELECT_SET, start, NULL, part, NULL);
  const herr_t status = H5Dread(dataset, type, memory_space, file_space, H5P_DEFAULT, data);
  H5Sclose(memory_space);
  H5Sclose(file_space);
  H5Dclose(dataset);
  return status >= 0 ? 0 : error_raise(ERROR_INPUT, "its dataset %s cannot be read", name);
}
