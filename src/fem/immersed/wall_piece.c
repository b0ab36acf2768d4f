#include "fem/immersed/wall_piece.h"

#include "base/points.h"

/* Each runs from the lowest corner to the highest, along the axes in one order. In 2D the first two
 * serve, without their last corner. */
static const int SIMPLICES[6][4] = {{0, 1, 3, 7}, {0, 2, 3, 7}, {0, 1, 5, 7},
                                    {0, 4, 5, 7}, {0, 2, 6, 7}, {0, 4, 6, 7}};

typedef struct {
  WallPiece *piece;
  Vector3 corners[CORNERS];
} Cutting;

static WallVertex vertex_between(const Cutting *cutting, int fluid, int solid) {
  const double *distances = cutting->piece->distances;
  WallVertex vertex = {fluid, solid, distances[fluid] / (distances[fluid] - distances[solid]),
                       .area = 0};
  point_move(vertex.point, 1 - vertex.part, cutting->corners[fluid]);
  point_move(vertex.point, vertex.part, cutting->corners[solid]);
  return vertex;
}

static int enter_vertex(WallPiece *piece, const WallVertex *vertex) {
  for (int i = 0; i < piece->vertex_count; i++)
    if (piece->vertices[i].fluid == vertex->fluid && piece->vertices[i].solid == vertex->solid)
      return i;
  piece->vertices[piece->vertex_count] = *vertex;
  return piece->vertex_count++;
}

/* A facet without area, as where the wall passes through a node, is left out. */
static void add_facet(const Cutting *cutting, const WallVertex vertices[DIM]) {
  WallPiece *piece = cutting->piece;
  Vector3 edges[2] = {{0}, {0, 0, 2}}, normal, inwards;
  for (int i = 1; i < DIM; i++)
    point_difference(vertices[i].point, vertices[0].point, edges[i - 1]);
  vector3_cross(edges[0], edges[1], normal);
  point_difference(cutting->corners[vertices[0].solid], cutting->corners[vertices[0].fluid],
                   inwards);
  const double area = vector3_norm(normal) / 2;
  const bool faces_in = vector3_dot(normal, inwards) > 0;
  if (area <= 1e-10 * IN_FACE(vector3_norm(inwards)))
    return;
  for (int i = 0; i < DIM; i++) {
    const int index = enter_vertex(piece, &vertices[i]);
    piece->facets[piece->facet_count][faces_in ? i : DIM - 1 - i] = index;
    piece->vertices[index].area += area / DIM;
    point_move(piece->vertices[index].normal, (faces_in ? 0.5 : -0.5) / DIM, normal);
  }
  piece->facet_count++;
}

/* Four vertices come in the order of a Z, so the first three and the last three tile them. */
static void cut_simplex(const Cutting *cutting, const int corners[4]) {
  const double *distances = cutting->piece->distances;
  WallVertex vertices[4];
  int count = 0;
  for (int a = 0; a <= DIM; a++)
    for (int b = 0; b <= DIM && distances[corners[a]] > 0; b++)
      if (distances[corners[b]] <= 0)
        vertices[count++] = vertex_between(cutting, corners[a], corners[b]);
  for (int first = 0; first + DIM <= count; first++)
    add_facet(cutting, vertices + first);
}

void wall_piece_find(const Space *space, const ListedCell *cell, WallPiece *piece) {
  const Level *level = &space->levels[0];
  Cutting cutting = {.piece = piece};
  cell_find_points(space, cell, cutting.corners);
  piece->vertex_count = piece->facet_count = 0;
  piece->label = (BodyLabel){0};
  for (int corner = 0; corner < CORNERS; corner++) {
    piece->distances[corner] = level_node_value(level, cell->corners[corner], space->distance);
    NodeSources sources;
    level_node_sources(level, cell->corners[corner], &sources);
    for (int i = 0; i < sources.count; i++)
      if (space->distance[sources.entries[i]] <= 0)
        piece->label = distance_label(space, sources.entries[i]);
  }
  for (int simplex = 0; simplex < (DIM == 3 ? 6 : 2); simplex++)
    cut_simplex(&cutting, SIMPLICES[simplex]);
}
