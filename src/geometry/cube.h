/* The parts of a cube, numbered as p4est does. Corners are x + 2y + 4z. Faces are -x, +x, -y, +y,
 * -z, +z. Edges are four along x, four along y and four along z. */
#ifndef OCTAFLOW_GEOMETRY_CUBE_H
#define OCTAFLOW_GEOMETRY_CUBE_H

/* Each row ascends. */
extern const int FACE_CORNERS[6][4], EDGE_CORNERS[12][2], EDGE_FACES[12][2], CORNER_FACES[8][3];

/* The axis of the edge between two corners. */
int cube_axis_between(int corner, int other);

int cube_edge_between(int corner, int other);

/* Which of the face's four corners this corner of the cube is. */
int cube_corner_in_face(int corner, int face);

/* Faces of two right-handed cubes can meet in four orientations: the number of the corner that
 * meets corner 0 of the lower-numbered face. Returns the other face's corner that meets this
 * face's. */
int cube_meeting_corner(int face, int other_face, int orientation, int face_corner);

#endif
