/* Finds and loads the plug-in. */
#ifndef OCTAFLOW_INSITU_LOADER_H
#define OCTAFLOW_INSITU_LOADER_H

#include "base/error.h"
#include "insitu/backend.h"

/* Not collective. Takes the file that OCTAFLOW_CATALYST_PLUGIN names, or else looks beside the
 * program and where `make install` puts it. Messages start with `place`. The plug-in stays loaded,
 * because Python cannot be unloaded. */
PetscErrorCode loader_find_backend(const char *place, const InsituBackend **backend);

#endif
