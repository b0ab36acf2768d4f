/* Mesh files, whose format is told by their content. */
#ifndef OCTAFLOW_FORMATS_MESH_FILE_H
#define OCTAFLOW_FORMATS_MESH_FILE_H

#include "base/text_file.h"
#include "formats/hex_mesh.h"

/* Collective. The first rank reads the file into its initialised mesh, for hex_mesh_broadcast. */
PetscErrorCode mesh_file_read(MPI_Comm comm, const char *path, HexMesh *cells);

/* The same on one rank, from bytes as text_file_read_bytes gives them. They may be replaced. */
PetscErrorCode mesh_file_parse(const char *path, char **bytes, size_t size, TextLoader load,
                               HexMesh *cells);

#endif
