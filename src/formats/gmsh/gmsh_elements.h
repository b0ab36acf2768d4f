/* The sections $Nodes and $Elements. No count in them is used to allocate memory. */
#ifndef OCTAFLOW_FORMATS_GMSH_GMSH_ELEMENTS_H
#define OCTAFLOW_FORMATS_GMSH_GMSH_ELEMENTS_H

#include "formats/gmsh/gmsh_reader.h"

void gmsh_read_nodes(GmshReader *reader);
void gmsh_read_elements(GmshReader *reader);

#endif
