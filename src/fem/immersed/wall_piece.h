/* The wall within a cut cell, as flat facets. The cell is split into simplices, in each of which
 * the distance is taken as linear. */
#ifndef OCTAFLOW_FEM_IMMERSED_WALL_PIECE_H
#define OCTAFLOW_FEM_IMMERSED_WALL_PIECE_H

#include "fem/immersed/cell_forms.h"
#include "fem/immersed/distance.h"

enum { MOST_WALL_VERTICES = 19, MOST_WALL_FACETS = 12 };

typedef struct {
  int fluid, solid; /* the corners between which it lies */
  double part;      /* of the way from the first */
  Vector3 point;
  double area;    /* that it stands for */
  Vector3 normal; /* out of the fluid, times that area */
} WallVertex;

typedef struct {
  BodyLabel label;
  double distances[CORNERS];
  int vertex_count, facet_count;
  WallVertex vertices[MOST_WALL_VERTICES];
  int facets[MOST_WALL_FACETS][DIM];
} WallPiece;

void wall_piece_find(const Space *space, const ListedCell *cell, WallPiece *piece);

static inline double wall_vertex_value(const Level *level, const ListedCell *cell,
                                       const WallVertex *vertex, const double *field) {
  return (1 - vertex->part) * level_node_value(level, cell->corners[vertex->fluid], field) +
         vertex->part * level_node_value(level, cell->corners[vertex->solid], field);
}

#endif
