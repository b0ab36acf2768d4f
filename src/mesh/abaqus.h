/* Abaqus's .inp format. */
#ifndef OCTAFLOW_MESH_ABAQUS_H
#define OCTAFLOW_MESH_ABAQUS_H

#include "mesh/hex_mesh.h"

/* Gets the text of an included file, as text_file_read does. */
typedef PetscErrorCode (*TextLoader)(const char *path, size_t limit, char **text, size_t *size);

/* Fills an initialised mesh from decoded text, which it cuts up. Includes are relative to `path`.
 */
PetscErrorCode abaqus_parse(const char *path, char *text, TextLoader load, HexMesh *cells);

#endif
