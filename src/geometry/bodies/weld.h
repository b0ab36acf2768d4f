/* Joins the loose triangles of an STL file. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_WELD_H
#define OCTAFLOW_GEOMETRY_BODIES_WELD_H

#include "geometry/bodies/triangles.h"

/* From a list of StlTriangle, fills one of Vector3 and one of Triangle. Equal corners become one
 * vertex, as do those on open edges that differ by rounding. Triangles that then have two equal
 * vertices are left out. `open_edges` counts the edges that are left with one triangle. */
PetscErrorCode weld_triangles(const List *loose, List *points, List *triangles,
                              int64_t *open_edges);

/* Keeps one of each set of equal triangles, and none where they form the wall between two parts
 * that touch. */
PetscErrorCode weld_remove_doubles(size_t vertex_count, List *triangles);

#endif
