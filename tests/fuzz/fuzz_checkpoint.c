/* Any bytes restart a flow or get a message that names the file. Each input is tried as it is, and
 * again under a fresh seal, or the checksum would turn nearly all of them away. */
#include "base/hdf_reader.h"
#include "base/log.h"
#include "case/case_file.h"
#include "checkpoint/checkpoint.h"
#include "checkpoint/seal.h"
#include "fuzz_require.h"
#include "geometry/coarse_mesh_create.h"
#include <unistd.h>

static Case *settings;
static CoarseMesh *mesh;
static Path path;

/* MPI leaks when it starts, and HDF5 on damaged metadata. */
/* NOLINTNEXTLINE(clang-diagnostic-reserved-identifier): the sanitizer calls it by this name. */
const char *__asan_default_options(void) {
  return "detect_leaks=0";
}

static void remove_input(void) {
  unlink(path.text);
}

static void set_up(void) {
  const char *source = getenv("OCTAFLOW_SOURCE");
  require(source, "OCTAFLOW_SOURCE is not set");
  PetscOptionsSetValue(NULL, "-no_signal_handler", NULL);
  require(!PetscInitializeNoArguments() && !error_install_handler(), "PETSc does not start");
  log_set_quiet(true);
  require(!case_read(PETSC_COMM_WORLD,
                     path_format("%s/tests/checkpoint/kept/channel.yaml", source).text, 0, NULL,
                     &settings) &&
              !coarse_mesh_create(PETSC_COMM_WORLD, &settings->mesh, &mesh),
          "the case is broken");
  path = path_format("%s/octaflow-fuzz-XXXXXX", file_exists("/dev/shm") ? "/dev/shm" : "/tmp");
  require(close(mkstemp(path.text)) == 0 && atexit(remove_input) == 0, "no scratch file");
}

static PetscErrorCode restart(Checkpoint *checkpoint, Flow **flow) {
  Forest *forest;
  PetscCall(checkpoint_open(PETSC_COMM_WORLD, path.text, checkpoint));
  PetscCall(checkpoint_compare(checkpoint, settings, mesh));
  PetscCall(checkpoint_read_forest(checkpoint, mesh, settings, &forest));
  PetscCall(flow_create(settings, forest, flow));
  return checkpoint_read_flow(checkpoint, settings, *flow);
}

static void try_restart(void) {
  Checkpoint checkpoint;
  Flow *flow = NULL;
  const PetscErrorCode code = restart(&checkpoint, &flow);
  require(!code || (code == ERROR_INPUT && strstr(error_message(), path.text)),
          "the failure does not name the file");
  flow_destroy(&flow);
  checkpoint_close(&checkpoint);
}

static void store(const uint8_t *data, size_t size) {
  if (!settings)
    set_up();
  require(truncate(path.text, 0) == 0 && !file_append(path.text, data, size), "no scratch file");
}

typedef struct {
  unsigned seed;
  int seen;
  size_t offset, size;
} Choice;

static herr_t consider_dataset(hid_t file, const char *name, const H5L_info_t *link,
                               void *context) {
  (void)link;
  Choice *choice = context;
  const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  if (dataset >= 0 && rand_r(&choice->seed) % ++choice->seen == 0) {
    choice->offset = H5Dget_offset(dataset);
    choice->size = H5Dget_storage_size(dataset);
  }
  H5Dclose(dataset);
  return 0;
}

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

/* The numbers that steer a restart are a few bytes among many, so most mutations aim at one
 * dataset. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
  Choice choice = {.seed = seed};
  hid_t file;
  store(data, size);
  if (seed % 4 != 0 && hdf_open(path.text, &file) == 0) {
    H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, consider_dataset, &choice);
    H5Fclose(file);
  }
  if (choice.size == 0 || choice.offset > size || choice.size > size - choice.offset)
    return LLVMFuzzerMutate(data, size, max_size);
  LLVMFuzzerMutate(data + choice.offset, choice.size, choice.size);
  return size;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  store(data, size);
  try_restart();
  if (size > SEAL_BYTES) {
    require(!seal_write(PETSC_COMM_WORLD, path.text), "cannot seal");
    try_restart();
  }
  return 0;
}
