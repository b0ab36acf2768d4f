#include "base/log.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "forest/p4est_library.h"
#include <hdf5.h>
#include <jansson.h>
#include <muParserDLL.h>
#include <yaml.h>
#include <zlib.h>

PetscErrorCode command_version(int argc, char **argv, int *exit_status) {
  (void)exit_status;
  CommandLine line = {.usage = "--version",
                      .description = "Prints the versions of the program and its libraries."};
  PetscCall(options_parse(&line, argc, argv));
  if (line.helped)
    return 0;
  log_info("%s %s", PACKAGE_TARNAME, PACKAGE_VERSION);
  log_info("instruction set: %s", OCTAFLOW_SIMD);
  log_info("compiler: %s", __VERSION__);

  char mpi[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  MPI_Get_library_version(mpi, &length);
  log_info("MPI: %.*s", (int)strcspn(mpi, ",\n"), mpi);
  PetscInt petsc[3];
  PetscCall(PetscGetVersionNumber(&petsc[0], &petsc[1], &petsc[2], NULL));
  log_info("PETSc: %d.%d.%d, %d-bit indices", (int)petsc[0], (int)petsc[1], (int)petsc[2],
           (int)(CHAR_BIT * sizeof(PetscInt)));
  log_info("p4est: %s", p4est_library_version());
  unsigned hdf5[3];
  H5get_libversion(&hdf5[0], &hdf5[1], &hdf5[2]);
  log_info("HDF5: %u.%u.%u", hdf5[0], hdf5[1], hdf5[2]);
  log_info("libyaml: %s", yaml_get_version_string());
  muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
  const char *muparser = mupGetVersion(parser);
  log_info("muparser: %.*s", (int)strcspn(muparser, " "), muparser);
  mupRelease(parser);
  log_info("Jansson: %s", JANSSON_VERSION);
  log_info("zlib: %s", zlibVersion());
  return 0;
}
