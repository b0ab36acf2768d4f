/* The map of one tree from the unit cube into space. Private to this folder. */
#ifndef OCTAFLOW_GEOMETRY_TREE_MAP_H
#define OCTAFLOW_GEOMETRY_TREE_MAP_H

#include "geometry/exact_surface.h"
#include <stdint.h>

/* An edge or a face, by its number in cube.h, that is drawn onto exact surfaces. */
typedef struct {
  bool is_face;
  int number;
  Crossing target;
  Vector3 nodes[3]; /* of an edge before it is drawn: its start, middle and end */
} Bend;

typedef struct {
  Vector3 corners[8];
  Vector3 *lattice;        /* the 27 points of a second-order cell, at x + 3y + 9z, or NULL */
  Bend *bends;             /* edges first */
  const double *planes[3]; /* of a graded box, where its cells meet; NULL along an even axis */
  int64_t label;
  int bend_count;
  int graded_cells; /* along each edge of a graded box, else 0 */
  bool is_box;      /* and not graded */
} TreeGeometry;

struct CoarseGeometry {
  TreeGeometry *trees;
  double *planes[3]; /* what those of the trees point into */
};

void tree_map(const TreeGeometry *tree, const double reference[3], double point[3]);

/* The derivative of the map along each axis. Returns the determinant. On a graded box, their mean.
 */
double tree_tangents(const TreeGeometry *tree, const double reference[3], Vector3 tangents[3]);

/* The point (u, v) of a face, whose coordinates follow the order of the face's corners. */
void face_reference(int face, double u, double v, double reference[3]);

void tree_face_point(const TreeGeometry *tree, int face, double u, double v, double point[3]);

double tree_shortest_edge(const TreeGeometry *tree);

/* Whether the corners are those of an axis-aligned box, but for rounding in the file. */
bool tree_has_box_corners(const TreeGeometry *tree);

/* Whether the map folds over, or flattens the whole cell. */
bool tree_is_tangled(const TreeGeometry *tree);

/* Whether the point lies inside the tree, or on it. */
bool tree_contains(const TreeGeometry *tree, const double point[3]);

#endif
