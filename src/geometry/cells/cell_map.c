#include "geometry/cells/cell_map.h"

#include "base/points.h"

/* A node's shape function is a product with one of these for each barycentric coordinate. */
static void find_factors(int order, double coordinate, double factors[MAX_ORDER + 1]) {
  factors[0] = 1;
  for (int index = 1; index <= order; index++)
    factors[index] = factors[index - 1] * (order * coordinate - (index - 1)) / index;
}

void cell_map_point(const CellMap *map, const double at[3], double point[3]) {
  double coordinates[BARYCENTRICS], factors[BARYCENTRICS][MAX_ORDER + 1];
  cell_kind_barycentric(map->kind, 1, at, coordinates);
  for (int index = 0; index < BARYCENTRICS; index++)
    find_factors(map->order, coordinates[index], factors[index]);
  /* Summed from the first corner, so that a coordinate that all nodes share is kept exactly. */
  Vector3 sum = {0, 0, 0}, offset;
  for (int node = 1; node < map->count; node++) {
    double weight = 1;
    for (int index = 0; index < BARYCENTRICS; index++)
      weight *= factors[index][map->indices[node][index]];
    point_difference(map->points[node], map->points[0], offset);
    point_move(sum, weight, offset);
  }
  for (int axis = 0; axis < 3; axis++)
    point[axis] = map->points[0][axis] + sum[axis];
}

/* Sets the count and the indices. */
static void list_places(CellMap *map) {
  const int side = map->order + 1;
  const int place_count = side * side * (CELL_KINDS[map->kind].dimension == 3 ? side : 1);
  map->count = 0;
  for (int place = 0; place < place_count; place++) {
    int position[3];
    double coordinates[BARYCENTRICS];
    lattice_position(map->order, place, position);
    cell_kind_barycentric(map->kind, map->order, (Vector3){position[0], position[1], position[2]},
                          coordinates);
    if (coordinates[3] < 0)
      continue;
    for (int index = 0; index < BARYCENTRICS; index++)
      map->indices[map->count][index] = (uint8_t)coordinates[index];
    map->count++;
  }
}

int cell_map_place(const CellMap *map, int node, int intervals) {
  const uint8_t *index = map->indices[node];
  return lattice_place(intervals, (int[]){index[0], index[1], index[2]}) * (intervals / map->order);
}

static void reference_of(const CellMap *map, int node, double at[3]) {
  for (int axis = 0; axis < 3; axis++)
    at[axis] = (double)map->indices[node][axis] / map->order;
}

static unsigned bits_of(const CellMap *map, int node) {
  unsigned bits = 0;
  for (int index = 0; index < BARYCENTRICS; index++)
    bits |= (unsigned)(map->indices[node][index] != 0) << index;
  return bits;
}

static PetscErrorCode map_corners(CellMap *map, const HexMesh *cells, int64_t label,
                                  const int32_t *nodes) {
  const Node *all = ITEMS(Node, cells->nodes);
  int32_t corners[8];
  unsigned bits[8];
  list_places(map);
  map->shortest_edge = INFINITY;
  for (int corner = 0; corner < map->count; corner++) {
    corners[corner] = nodes[cell_map_place(map, corner, 2)];
    bits[corner] = bits_of(map, corner);
    memcpy(map->points[corner], all[corners[corner]].point, sizeof(Vector3));
    for (int other = 0; other < corner; other++) {
      if (corners[other] == corners[corner])
        return error_raise(ERROR_INPUT,
                           "element %" PRId64 " is collapsed: it has node %" PRId64
                           " at two corners. Export it as a %s, or mesh that place again",
                           label, all[corners[corner]].label,
                           CELL_KINDS[map->kind].dimension == 3 ? "prism or a tetrahedron"
                                                                : "triangle");
      if (corner_bits_share_edge(bits[corner], bits[other]))
        map->shortest_edge =
            fmin(map->shortest_edge, point_distance(map->points[corner], map->points[other]));
    }
  }
  return 0;
}

/* The bulge of an edge, from the chord between two corners, fades out across the element. In a
 * quadrilateral or a hexahedron this is transfinite interpolation. */
static void add_edge_bulge(const CellMap *map, Vector3 *bulges, const int ends[2], int node,
                           double bulge[3]) {
  const unsigned bits[2] = {cell_kind_corner_bits(map->kind, ends[0]),
                            cell_kind_corner_bits(map->kind, ends[1])};
  if (!corner_bits_share_edge(bits[0], bits[1]))
    return;
  double weight = 1, along = 0.5, before[MAX_ORDER + 1], after[MAX_ORDER + 1];
  for (int index = 0; index < BARYCENTRICS; index++) {
    const double coordinate = (double)map->indices[node][index] / map->order;
    const int in_start = bits[0] >> index & 1, in_end = bits[1] >> index & 1;
    weight *= in_start || in_end ? coordinate : 1;
    along += 0.5 * (in_end - in_start) * coordinate;
  }
  if (weight == 0)
    return;
  find_factors(map->order, along, before);
  find_factors(map->order, 1 - along, after);
  const int start = lattice_corner_place(map->order, ends[0]);
  const int step = (lattice_corner_place(map->order, ends[1]) - start) / map->order;
  for (int index = 1; index < map->order; index++)
    point_move(bulge, weight / (along * (1 - along)) * before[index] * after[map->order - index],
               bulges[start + index * step]);
}

static void find_bulge_from_edges(const CellMap *map, Vector3 *bulges, int node) {
  const CellKindFacts *kind = &CELL_KINDS[map->kind];
  Vector3 bulge = {0, 0, 0};
  for (int corner = 1; corner < kind->corner_count; corner++)
    for (int other = 0; other < corner; other++)
      add_edge_bulge(map, bulges, (int[]){kind->corners[corner], kind->corners[other]}, node,
                     bulge);
  memcpy(bulges[cell_map_place(map, node, map->order)], bulge, sizeof bulge);
}

/* A cell that was extruded from a 2D one has nodes in its first and last layers alone. */
static void fill_missing(CellMap *map, const int32_t *lattice, Vector3 *bulges) {
  const int order = map->order, layer = (order + 1) * (order + 1);
  const bool is_extruded = map->kind == CELL_HEXAHEDRON && lattice[layer] == NO_NODE;
  for (int node = 0; node < map->count; node++) {
    const int place = cell_map_place(map, node, order), z = place / layer;
    if (lattice[place] == NO_NODE && !(is_extruded && z % order != 0))
      find_bulge_from_edges(map, bulges, node);
  }
  for (int place = layer; is_extruded && place < order * layer; place++)
    if (lattice[place] == NO_NODE)
      memcpy(bulges[place], bulges[place % layer], sizeof(Vector3));
  for (int node = 0; node < map->count; node++)
    if (lattice[cell_map_place(map, node, order)] == NO_NODE)
      point_move(map->points[node], 1, bulges[cell_map_place(map, node, order)]);
}

PetscErrorCode cell_map_init(CellMap *map, const HexMesh *cells, int64_t label, ElementForm form,
                             const int32_t *nodes) {
  map->kind = form.kind;
  map->order = 1;
  PetscCall(map_corners(map, cells, label, nodes));
  if (form.order == 1)
    return 0;
  const int32_t *lattice = hex_mesh_lattice(cells, form, nodes);
  CellMap curved = {.kind = form.kind, .order = form.order, .shortest_edge = map->shortest_edge};
  list_places(&curved);
  Vector3 bulges[MAX_PLACES] = {{0}}, at;
  double largest = 0;
  for (int node = 0; node < curved.count; node++) {
    const int place = cell_map_place(&curved, node, curved.order);
    reference_of(&curved, node, at);
    cell_map_point(map, at, curved.points[node]);
    if (lattice[place] == NO_NODE)
      continue;
    const double *given = ITEMS(Node, cells->nodes)[lattice[place]].point;
    point_difference(given, curved.points[node], bulges[place]);
    memcpy(curved.points[node], given, sizeof(Vector3));
    largest = fmax(largest, vector3_norm(bulges[place]));
  }
  if (largest > 1e-8 * map->shortest_edge) {
    fill_missing(&curved, lattice, bulges);
    *map = curved;
  }
  return 0;
}
