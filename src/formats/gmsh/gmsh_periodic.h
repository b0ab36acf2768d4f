/* The section $Periodic. Its links give the motions and say where they apply; the faces are
 * then matched in space, because Gmsh often lists only some of their nodes, or none. */
#ifndef OCTAFLOW_FORMATS_GMSH_GMSH_PERIODIC_H
#define OCTAFLOW_FORMATS_GMSH_GMSH_PERIODIC_H

#include "formats/gmsh/gmsh_reader.h"

void gmsh_read_periodic(GmshReader *reader);

/* Runs after the last section, on the facets of the boundary's dimension. */
PetscErrorCode gmsh_apply_periodic(GmshReader *reader, int dimension);

#endif
