/* octaflow mesh, for an STL file. */
#ifndef OCTAFLOW_CLI_MESH_SURFACE_H
#define OCTAFLOW_CLI_MESH_SURFACE_H

#include "base/error.h"

/* Not collective. */
PetscErrorCode mesh_describe_surface(const char *path, bool as_json);

#endif
