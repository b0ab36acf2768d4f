#include "base/hdf_writer.h"

#include "base/hdf_reader.h"
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <unistd.h>

enum { METADATA_BYTES = 1 << 16 };

static void note(HdfWriter *file, bool has_worked) {
  if (!has_worked && !file->failure)
    file->failure = error_raise(ERROR_WRITE, "cannot write %s (%.3g MB): %s", file->path.text,
                                1e-6 * (double)file->bytes,
                                errno ? strerror(errno) : "the disk or your quota may be full");
}

static void create_dataset(HdfWriter *file, const char *name, hid_t type, int64_t rows,
                           int columns) {
  const hid_t space = H5Screate_simple(columns > 0 ? 2 : 1, (hsize_t[]){rows, columns}, NULL);
  const hid_t links = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  note(file, H5Dclose(H5Dcreate2(file->id, name, type, space, links, creation, H5P_DEFAULT)) >= 0);
  H5Pclose(creation);
  H5Pclose(links);
  H5Sclose(space);
}

static void fill_dataset(HdfWriter *file, const char *name, hid_t type, Share rows, int columns,
                         const void *data) {
  const hsize_t start[2] = {rows.first, 0}, part[2] = {rows.count, columns};
  const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT), file_space = H5Dget_space(dataset);
  const hid_t memory_space = H5Screate_simple(columns > 0 ? 2 : 1, part, NULL);
  H5Sselect_hyperslab(file_space, H5S_SELECT_SET, start, NULL, part, NULL);
  note(file, H5Dwrite(dataset, type, memory_space, file_space, H5P_DEFAULT, data) >= 0);
  H5Sclose(memory_space);
  H5Sclose(file_space);
  H5Dclose(dataset);
}

void hdf_write(HdfWriter *file, const char *name, hid_t type, Share rows, int columns,
               const void *data) {
  errno = 0;
  if (file->pass == HDF_MEASURE)
    file->bytes += rows.total * PetscMax(columns, 1) * (int64_t)H5Tget_size(type);
  else if (file->pass == HDF_LAY_OUT)
    create_dataset(file, name, type, rows.total, columns);
  else if (rows.count > 0 && !file->failure)
    fill_dataset(file, name, type, rows, columns, data);
}

void hdf_write_whole(HdfWriter *file, const char *name, hid_t type, int64_t rows, int columns,
                     const void *data) {
  hdf_write(file, name, type, (Share){0, rank_of(file->comm) == 0 ? rows : 0, rows}, columns, data);
}

void hdf_write_attribute(HdfWriter *file, const char *object, const char *name, hid_t type,
                         hsize_t count, const void *data) {
  if (file->pass != HDF_LAY_OUT)
    return;
  const hid_t space = count > 0 ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
  const hid_t attribute =
      H5Acreate_by_name(file->id, object, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  note(file, H5Awrite(attribute, type, data) >= 0);
  H5Aclose(attribute);
  H5Sclose(space);
}

/* HDF5 does not recover from a file that it cannot close, so try first what closing takes. */
static bool has_room_for_layout(const HdfWriter *file) {
  static const char zeros[METADATA_BYTES];
  if (file_append(file->partial.text, zeros, sizeof zeros) || file_sync(file->partial.text))
    return false;
  return truncate(file->partial.text, file->bytes + METADATA_BYTES) == 0;
}

/* Takes an open file over. */
static PetscErrorCode run_pass(HdfWriter *file, HdfPass pass, hid_t id, const HdfPlan *plan) {
  file->pass = pass;
  file->id = id;
  note(file, id >= 0);
  if (id < 0)
    return file->failure;
  PetscCall(plan->content(file, plan->context));
  note(file, H5Fclose(id) >= 0);
  return file->failure;
}

static PetscErrorCode lay_out(HdfWriter *file, const HdfPlan *plan) {
  note(file, has_room_for_layout(file));
  PetscCall(file->failure);
  const hid_t access = hdf_file_access(), creation = H5Pcreate(H5P_FILE_CREATE);
  H5Pset_userblock(creation, (hsize_t)plan->own_bytes);
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  const hid_t id = H5Fcreate(file->partial.text, H5F_ACC_TRUNC, creation, access);
  H5Pclose(creation);
  H5Pclose(access);
  PetscCall(run_pass(file, HDF_LAY_OUT, id, plan));
  return file_sync(file->partial.text);
}

static PetscErrorCode fill(HdfWriter *file, const char *name, const HdfPlan *plan) {
  const hid_t access = hdf_file_access();
  H5Pset_sieve_buf_size(access, 0); /* or a failure could wait until the file is closed */
  /* Starting MPI's file layer takes longer than a small run. */
  if (rank_count(file->comm) > 1)
    H5Pset_fapl_mpio(access, file->comm, MPI_INFO_NULL);
  const hid_t id = H5Fopen(name, H5F_ACC_RDWR, access);
  H5Pclose(access);
  return run_pass(file, HDF_FILL, id, plan);
}

static PetscErrorCode enter_folder(const HdfWriter *file, const char *name, int home) {
  Path copy = file->partial;
  if (home >= 0 && chdir(dirname(copy.text)) == 0 && access(name, R_OK | W_OK) == 0)
    return 0;
  if (errno != ENOENT || rank_of(file->comm) == 0)
    return file_write_error(file->path.text);
  char host[256] = "";
  gethostname(host, sizeof host - 1);
  return error_raise(ERROR_WRITE,
                     "cannot write %s: the host %s does not see it. The output folder must be on "
                     "a file system that all hosts share",
                     file->path.text, host);
}

/* MPI gets the bare name. ROMIO takes all before a colon for the kind of file system, and Open MPI
 * overruns a buffer with a long path. It would also hang if only some ranks found the file. */
static PetscErrorCode fill_from_its_folder(HdfWriter *file, const HdfPlan *plan) {
  const char *slash = strrchr(file->partial.text, '/');
  const char *name = slash ? slash + 1 : file->partial.text;
  const int home = open(".", O_PATH | O_DIRECTORY | O_CLOEXEC);
  PetscErrorCode code = error_agree(file->comm, enter_folder(file, name, home));
  if (!code)
    code = fill(file, name, plan);
  if (home >= 0) {
    if (fchdir(home) != 0 && !code)
      code = file_write_error(file->path.text);
    close(home);
  }
  return code ? code : file_sync(file->partial.text);
}

static PetscErrorCode write_and_publish(HdfWriter *file, const HdfPlan *plan) {
  PetscCall(plan->content(file, plan->context));
  PetscCall(ON_FIRST_RANK(file->comm, lay_out(file, plan)));
  PetscCall(error_agree(file->comm, fill_from_its_folder(file, plan)));
  if (plan->is_trial)
    return ON_FIRST_RANK(file->comm, file_remove(file->partial.text));
  if (plan->finish)
    PetscCall(plan->finish(file->comm, file->partial.text));
  return ON_FIRST_RANK(file->comm, file_publish(file->partial.text, file->path.text));
}

PetscErrorCode hdf_write_file(MPI_Comm comm, const char *path, HdfPlan plan) {
  /* Open MPI names a semaphore after the file, so runs on one machine must not share the name. */
  int process = (int)getpid();
  MPI_Bcast(&process, 1, MPI_INT, 0, comm);
  HdfWriter file = {.comm = comm,
                    .pass = HDF_MEASURE,
                    .path = path_format("%s", path),
                    .partial = path_format("%s" FILE_PARTIAL "-%d", path, process)};
  const PetscErrorCode code = write_and_publish(&file, &plan);
  if (code && rank_of(comm) == 0)
    unlink(file.partial.text);
  return code;
}
