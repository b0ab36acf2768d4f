#include "insitu/loader.h"

#include <dlfcn.h>
#include <libgen.h>
#include <limits.h>
#include <unistd.h>

#define PLUGIN_NAME "octaflow-catalyst.so"

static bool folder_has_plugin(const char *folder, const char *below, char path[PATH_MAX]) {
  return snprintf(path, PATH_MAX, "%s/%s" PLUGIN_NAME, folder, below) < PATH_MAX &&
         access(path, F_OK) == 0;
}

static PetscErrorCode find_file(const char *place, char path[PATH_MAX]) {
  const char *chosen = getenv("OCTAFLOW_CATALYST_PLUGIN");
  if (chosen && *chosen) {
    if (realpath(chosen, path))
      return 0;
    return error_raise(ERROR_INPUT,
                       "%s: there is no Catalyst plug-in at %s. Point OCTAFLOW_CATALYST_PLUGIN at "
                       "the file " PLUGIN_NAME ", or unset it.",
                       place, chosen);
  }
  char program[PATH_MAX];
  const char *folder = realpath("/proc/self/exe", program) ? dirname(program) : ".";
  if (folder_has_plugin(folder, "", path) || folder_has_plugin(folder, "../lib/octaflow/", path) ||
      folder_has_plugin(OCTAFLOW_PLUGIN_DIRECTORY, "", path))
    return 0;
  return error_raise(
      ERROR_INPUT,
      "%s: the Catalyst plug-in " PLUGIN_NAME " is in neither %s nor %s. It is built "
      "when configure finds ParaView: run ./quickstart build --catalyst, or configure "
      "with --with-paraview=DIR. To run without it, remove the catalyst section.",
      place, folder, OCTAFLOW_PLUGIN_DIRECTORY);
}

PetscErrorCode loader_find_backend(const char *place, const InsituBackend **backend) {
  char path[PATH_MAX];
  PetscCall(find_file(place, path));
  /* Python's extension modules expect its symbols in the global scope. */
  void *library = dlopen(path, RTLD_LAZY | RTLD_GLOBAL);
  if (!library)
    return error_raise(
        ERROR_INPUT,
        "%s: cannot load the Catalyst plug-in: %s. It needs the ParaView that it was "
        "built with: install that, load its module, or build again.",
        place, dlerror());
  *backend = dlsym(library, INSITU_BACKEND_SYMBOL);
  if (!*backend || (*backend)->version != INSITU_BACKEND_VERSION)
    return error_raise(ERROR_INPUT,
                       "%s: %s is not the Catalyst plug-in of this version of Octaflow. Build and "
                       "install the two together.",
                       place, path);
  return 0;
}
