/* The sections that say which group a face belongs to. */
#ifndef OCTAFLOW_FORMATS_GMSH_GMSH_ENTITIES_H
#define OCTAFLOW_FORMATS_GMSH_GMSH_ENTITIES_H

#include "formats/gmsh/gmsh_reader.h"

/* These two make what they do not find. The dimension is 1 or 2. */
int32_t gmsh_entity(GmshReader *reader, int dimension, int64_t tag);
int32_t gmsh_group(GmshReader *reader, int dimension, int64_t tag);

void gmsh_read_physical_names(GmshReader *reader);
void gmsh_read_entities(GmshReader *reader);
void gmsh_read_partitioned_entities(GmshReader *reader);

/* Runs after the last section, on the facets of the boundary's dimension. */
void gmsh_name_by_entities(GmshReader *reader, int dimension);

#endif
