/* Mesh files, whose format is told by their content. */
#ifndef OCTAFLOW_FORMATS_MESH_FILE_H
#define OCTAFLOW_FORMATS_MESH_FILE_H

#include "base/text_file.h"
#include "formats/hex_mesh.h"

/* Into an initialised mesh. */
PetscErrorCode mesh_file_read(const char *path, HexMesh *cells);

/* The same from bytes as text_file_read_bytes gives them. They may be replaced. */
PetscErrorCode mesh_file_parse(const char *path, char **bytes, size_t size, TextLoader load,
                               HexMesh *cells);

#endif
