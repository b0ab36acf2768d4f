/* The map of an element of any kind and order from its part of the unit cube into space. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_CELL_MAP_H
#define OCTAFLOW_GEOMETRY_CELLS_CELL_MAP_H

#include "formats/hex_mesh.h"

typedef struct {
  CellKind kind;
  int order; /* 1 if no node lies off the map of the corners */
  double shortest_edge;
  /* The places that the element has, on a lattice of `order` intervals: */
  int count;
  uint8_t indices[MAX_PLACES][BARYCENTRICS];
  Vector3 points[MAX_PLACES];
} CellMap;

/* `nodes` are those of the Cell or the Facet. Nodes that the element lacks follow from its edges,
 * so neighbours agree on their face. Refuses an element that has one node at two corners. */
PetscErrorCode cell_map_init(CellMap *map, const HexMesh *cells, int64_t label, ElementForm form,
                             const int32_t *nodes);

void cell_map_point(const CellMap *map, const double at[3], double point[3]);

/* The place of one of the map's nodes in a lattice whose intervals are a multiple of its order. */
int cell_map_place(const CellMap *map, int node, int intervals);

#endif
