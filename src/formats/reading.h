/* Adds a file's nodes and elements to its mesh, for any reader. The messages say neither file nor
 * line. */
#ifndef OCTAFLOW_FORMATS_READING_H
#define OCTAFLOW_FORMATS_READING_H

#include "formats/hex_mesh.h"
#include "formats/number_map.h"

#define MAX_MESH_FILE_SIZE ((size_t)4 << 30)

/* The index of the node with this number. One that is new stays undefined until define_node. */
int32_t node_index(HexMesh *cells, NumberMap *nodes, int64_t number);

PetscErrorCode define_node(HexMesh *cells, int32_t index, const double point[3]);

PetscErrorCode refuse_pyramid(int64_t label);

#endif
