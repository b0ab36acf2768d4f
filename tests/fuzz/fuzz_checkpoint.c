/* Any bytes restart a flow or get a message that names the file. Each input is tried as it is, and
 * again under a fresh seal, or the checksum would turn nearly all of them away. */
#include "base/log.h"
#include "io/checkpoint.h"
#include "io/seal.h"
#include <unistd.h>

static Case *settings;
static CoarseMesh *mesh;
static Path path;

/* MPI leaks when it starts, and HDF5 on damaged metadata. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier): the sanitizer calls it by this name. */
const char *__asan_default_options(void) {
  return "detect_leaks=0";
}

static void require(bool condition, const char *detail) {
  if (condition)
    return;
  fprintf(stderr, "%s\n%s\n", error_message(), detail);
  abort();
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
  require(!case_read(PETSC_COMM_WORLD, path_format("%s/tests/io/kept/channel.yaml", source).text, 0,
                     NULL, &settings) &&
              !coarse_mesh_create(PETSC_COMM_WORLD, &settings->mesh, &mesh),
          "the case is broken");
  path = path_format("%s/octaflow-fuzz-XXXXXX", file_exists("/dev/shm") ? "/dev/shm" : "/tmp");
  require(close(mkstemp(path.text)) == 0 && atexit(remove_input) == 0, "no scratch file");
}

static PetscErrorCode restart(Checkpoint *checkpoint, Flow **flow) {
  Forest *forest;
  PetscCall(checkpoint_open(PETSC_COMM_WORLD, path.text, checkpoint));
  PetscCall(checkpoint_compare(checkpoint, settings, mesh));
  PetscCall(checkpoint_read_forest(checkpoint, mesh, &forest));
  PetscCall(flow_create(settings, forest, flow));
  return checkpoint_read_flow(checkpoint, *flow);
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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!settings)
    set_up();
  require(truncate(path.text, 0) == 0 && !file_append(path.text, data, size), "no scratch file");
  try_restart();
  if (size > SEAL_BYTES) {
    require(!seal_write(PETSC_COMM_WORLD, path.text), "cannot seal");
    try_restart();
  }
  return 0;
}
