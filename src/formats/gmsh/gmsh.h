/* Gmsh's .msh format: versions 2, 4.0 and 4.1, text and binary. */
#ifndef OCTAFLOW_FORMATS_GMSH_GMSH_H
#define OCTAFLOW_FORMATS_GMSH_GMSH_H

#include "formats/hex_mesh.h"

/* Whether the bytes are a binary file, which must not be decoded as text. */
bool gmsh_is_binary(const char *bytes, size_t size);

/* Fills an initialised mesh. `path` is for messages. */
PetscErrorCode gmsh_parse(const char *path, const char *bytes, size_t size, HexMesh *cells);

#endif
