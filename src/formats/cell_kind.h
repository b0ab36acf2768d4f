/* The kinds of element that a file may hold. Each is a product of simplices, such as a triangle
 * times a line, and so takes up a part of the unit cube. The cube's corners are x + 2y + 4z. */
#ifndef OCTAFLOW_FORMATS_CELL_KIND_H
#define OCTAFLOW_FORMATS_CELL_KIND_H

#include <stdbool.h>

typedef enum {
  CELL_LINE,
  CELL_TRIANGLE,
  CELL_QUADRILATERAL,
  CELL_TETRAHEDRON,
  CELL_PRISM,
  CELL_HEXAHEDRON,
  CELL_KIND_COUNT
} CellKind;

enum { MAX_ORDER = 4, MAX_PLACES = 125, BARYCENTRICS = 6 };

typedef struct {
  const char *name, *plural;
  int dimension;
  int simplex_axes; /* so many of the first axes span a simplex, and each other one a line */
  int corner_count;
  int corners[8]; /* of the cube, in the order of both file formats */
} CellKindFacts;

extern const CellKindFacts CELL_KINDS[CELL_KIND_COUNT];

/* The nodes of an element lie on a lattice, whose places are numbered with x running fastest. That
 * of the first order has room for the nodes of the second. */
static inline int lattice_intervals(int order) {
  return order < 2 ? 2 : order;
}

static inline int lattice_place(int intervals, const int position[3]) {
  return position[0] + (intervals + 1) * (position[1] + (intervals + 1) * position[2]);
}

static inline int lattice_corner_place(int intervals, int corner) {
  return intervals * lattice_place(intervals, (int[]){corner & 1, corner >> 1 & 1, corner >> 2});
}

static inline void lattice_position(int intervals, int place, int position[3]) {
  for (int axis = 0; axis < 3; axis++, place /= intervals + 1)
    position[axis] = place % (intervals + 1);
}

static inline void lattice_reference(int intervals, int place, double at[3]) {
  for (int axis = 0; axis < 3; axis++, place /= intervals + 1)
    at[axis] = (double)(place % (intervals + 1)) / intervals;
}

/* The barycentric coordinates of a point in a cube of this size: its own three, then what each
 * simplex leaves of the size. The element is where none is negative. */
void cell_kind_barycentric(CellKind kind, double size, const double at[3],
                           double coordinates[BARYCENTRICS]);

/* Bit n is set if barycentric coordinate n of the corner is not zero. The bits of an edge or a face
 * are those of its corners together. */
unsigned cell_kind_corner_bits(CellKind kind, int corner);

static inline bool corner_bits_share_edge(unsigned bits, unsigned other) {
  return __builtin_popcount(bits ^ other) == 2;
}

#endif
