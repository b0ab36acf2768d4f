/* This folder and those after it, up to simulation/, are compiled twice: for 3D and for 2D.
 *
 * In 2D a block has one plane of nodes, at z = 0, and stands for a unit depth. Points and
 * directions keep a third coordinate, which is zero. A vector field has no third component: that
 * one is NULL. */
#ifndef OCTAFLOW_FOREST_DIMENSION_H
#define OCTAFLOW_FOREST_DIMENSION_H

#include <math.h>

#ifndef DIM
#define DIM 3
#endif

enum { SIDES = 2 * DIM, CORNERS = 1 << DIM, CURL_COMPONENTS = DIM == 3 ? 3 : 1 };

#define CELL_WORD (DIM == 3 ? "hexahedron" : "quadrilateral")

/* Of things that number n along x: how many there are along z, on a face and in all. */
#define ALONG_Z(n) (DIM == 3 ? (n) : 1)
#define IN_FACE(n) ((n)*ALONG_Z(n))
#define IN_BLOCK(n) ((n)*IN_FACE(n))

/* The edge of a cube, or of a square. */
static inline double edge_of_volume(double volume) {
  return DIM == 3 ? cbrt(volume) : sqrt(volume);
}

#endif
