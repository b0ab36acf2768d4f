/* The map of one tree from the unit cube into space. Private to this folder. */
#ifndef OCTAFLOW_GEOMETRY_TREE_MAP_H
#define OCTAFLOW_GEOMETRY_TREE_MAP_H

#include "formats/cell_kind.h"
#include "geometry/exact_surface.h"
#include <stdint.h>

/* An edge or a face, by its number in cube.h, that is drawn onto exact surfaces. */
typedef struct {
  bool is_face;
  int number;
  Crossing target;
} Bend;

typedef struct {
  Vector3 corners[8];
  Vector3 *lattice;        /* the points of a curved cell, with x running fastest, or NULL */
  Bend *bends;             /* edges first */
  const double *planes[3]; /* of a graded box, where its cells meet; NULL along an even axis */
  int64_t label;
  int bend_count;
  int graded_cells; /* along each edge of a graded box, else 0 */
  bool is_box;      /* and not graded */
  bool is_of_tetrahedron;
  uint8_t order;          /* of the lattice */
  uint8_t middle_corners; /* a bit for each that splitting made, and is no corner in the file */
} TreeGeometry;

static inline int tree_lattice_size(const TreeGeometry *tree) {
  return tree->lattice ? (tree->order + 1) * (tree->order + 1) * (tree->order + 1) : 0;
}

void tree_map(const TreeGeometry *tree, const double reference[3], double point[3]);

/* The derivative of the map along each axis. Returns the determinant. On a graded box, their mean.
 */
double tree_tangents(const TreeGeometry *tree, const double reference[3], Vector3 tangents[3]);

/* The point (u, v) of a face, whose coordinates follow the order of the face's corners. */
void face_reference(int face, double u, double v, double reference[3]);

void tree_face_point(const TreeGeometry *tree, int face, double u, double v, double point[3]);

/* Of length 1, and outward. */
void tree_face_normal(const TreeGeometry *tree, int face, double u, double v, double normal[3]);

/* Whether the face is flat. The plane's normal points along the tree's axis. */
bool tree_face_plane(const TreeGeometry *tree, int face, Surface *plane);

/* Adds the corners of `steps` to the tree's, and moves the rest of it along linearly. */
void tree_move(TreeGeometry *tree, const TreeGeometry *steps);

double tree_shortest_edge(const TreeGeometry *tree);

/* Whether the corners are those of an axis-aligned box, but for rounding in the file. */
bool tree_has_box_corners(const TreeGeometry *tree);

/* Whether the map folds over, or flattens the whole cell. */
bool tree_is_tangled(const TreeGeometry *tree);

/* Whether the point lies inside the tree, or on it. */
bool tree_contains(const TreeGeometry *tree, const double point[3]);

#endif
