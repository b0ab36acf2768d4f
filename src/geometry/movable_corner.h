/* A corner that trees share, and the ways it can move without a change to the boundary. */
#ifndef OCTAFLOW_GEOMETRY_MOVABLE_CORNER_H
#define OCTAFLOW_GEOMETRY_MOVABLE_CORNER_H

#include "geometry/coarse_mesh.h"

/* Finds orthonormal directions for a joint of corners, and returns their number: three inside the
 * mesh, two in a flat boundary, one where two of those meet. There are none on a curved boundary,
 * on a periodic one, and where the boundary's name changes within a plane. */
int corner_directions(const CoarseMesh *mesh, int32_t joint, Vector3 directions[3]);

/* The corners of one of the joint's members that move with it, as bits: two across a 2D mesh. */
unsigned corner_member_bits(const CoarseMesh *mesh, int32_t member);

/* The trees follow linearly. */
void corner_move(CoarseMesh *mesh, int32_t joint, const double step[3]);

#endif
