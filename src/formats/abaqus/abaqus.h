/* Abaqus's .inp format. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_H

#include "base/text_file.h"
#include "formats/hex_mesh.h"

/* Fills an initialised mesh from decoded text, which it cuts up. Includes are relative to `path`.
 */
PetscErrorCode abaqus_parse(const char *path, char *text, TextLoader load, HexMesh *cells);

#endif
