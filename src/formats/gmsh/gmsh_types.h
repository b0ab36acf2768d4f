/* Gmsh's element types, and the order of their nodes. */
#ifndef OCTAFLOW_FORMATS_GMSH_GMSH_TYPES_H
#define OCTAFLOW_FORMATS_GMSH_GMSH_TYPES_H

#include "formats/hex_mesh.h"

enum { GMSH_PRISM_18 = 13, GMSH_POINT = 15 };

/* False for a point, a pyramid, and an unknown type. */
bool gmsh_find_type(int64_t number, ElementType *type);

bool gmsh_is_pyramid(int64_t number);

#endif
