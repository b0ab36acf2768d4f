/* Adds a file's nodes and elements to its mesh, for any reader. The messages say neither file nor
 * line. */
#ifndef OCTAFLOW_FORMATS_READING_H
#define OCTAFLOW_FORMATS_READING_H

#include "formats/hex_mesh.h"
#include "formats/number_map.h"

#define MAX_MESH_FILE_SIZE ((size_t)4 << 30)
#define MAX_COORDINATE 1e30

/* The lattice places of a quadrilateral's nodes: corners, edges, centre, in both formats. */
extern const int QUADRILATERAL_PLACES[9];

/* The index of the node with this number. One that is new stays undefined until define_node. */
int32_t node_index(HexMesh *cells, NumberMap *nodes, int64_t number);

PetscErrorCode define_node(HexMesh *cells, int32_t index, const double point[3]);

/* Adds a line, a quadrilateral or a cell, whose node n goes to places[n]. */
PetscErrorCode add_element(HexMesh *cells, int dimension, int64_t label, int node_count,
                           const int32_t *nodes, const int *places, int32_t group);

/* `kind` is "tetrahedron", "triangle" or the like. */
PetscErrorCode refuse_element(int dimension, int64_t label, const char *kind);

#endif
