#include "geometry/cells/caps.h"

#include "base/points.h"
#include "formats/number_map.h"
#include "geometry/cells/cell_map.h"
#include "geometry/cells/middles.h"

/* A curved corner counts as flat below this quality. */
static const double FLAT_QUALITY = 0.05;

enum { MOST_PASSES = 4, MOST_AROUND_EDGE = 64 };
enum { ON_FACE, ON_SHAPE };

static const int EDGES[6][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
static const Vector3 CORNERS[4] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* The tetrahedra around an edge. */
typedef struct {
  int32_t ends[2];
  int count;
  int32_t cells[MOST_AROUND_EDGE];
} Ring;

typedef struct {
  int32_t rings[3]; /* of the edges opposite the flat corner */
} Cap;

typedef struct {
  HexMesh *cells;
  NumberMap wall_edges; /* to ON_FACE or ON_SHAPE */
  NumberMap ring_of_edge;
  List rings, caps;
} Capping;

static Cell *tetrahedron_at(const HexMesh *cells, size_t index) {
  Cell *cell = &ITEMS(Cell, cells->cells)[index];
  return cell->form.kind == CELL_TETRAHEDRON ? cell : NULL;
}

static int32_t corner_node(const Cell *cell, int corner) {
  return cell->nodes[CORNER_PLACES[CELL_KINDS[CELL_TETRAHEDRON].corners[corner % 4]]];
}

static void list_wall_edges(Capping *capping, int shape_count, const CaseShape *shapes) {
  const HexMesh *cells = capping->cells;
  for (size_t index = 0; index < cells->faces.count; index++) {
    const Facet *face = &ITEMS(Facet, cells->faces)[index];
    int mark = ON_FACE;
    for (int shape = 0; shape < shape_count && face->group != NO_GROUP; shape++)
      if (strcmp(shapes[shape].boundary, ITEMS(Group, cells->groups)[face->group].name) == 0)
        mark = ON_SHAPE;
    for (int edge = 0; edge < 3 && face->form.kind == CELL_TRIANGLE; edge++) {
      const int64_t key = node_pair_key(face->nodes[CORNER_PLACES[edge]],
                                        face->nodes[CORNER_PLACES[(edge + 1) % 3]]);
      if (number_map_get(&capping->wall_edges, key) < mark)
        number_map_set(&capping->wall_edges, key, mark);
    }
  }
}

/* Of the edges' directions at a corner, or of the chords if `reach` is 1. */
static double corner_quality(const CellMap *map, int corner, double reach) {
  Vector3 start, edges[3];
  cell_map_point(map, CORNERS[corner], start);
  for (int edge = 0; edge < 3; edge++) {
    Vector3 at = {0, 0, 0};
    point_move(at, 1 - reach, CORNERS[corner]);
    point_move(at, reach, CORNERS[(corner + 1 + edge) % 4]);
    cell_map_point(map, at, edges[edge]);
    point_difference(edges[edge], start, edges[edge]);
    direction_normalize(edges[edge]);
  }
  return triple_product(edges[0], edges[1], edges[2]);
}

static PetscErrorCode is_flat_corner(const Capping *capping, const Cell *cell, int corner,
                                     bool *is_flat) {
  int mark = ON_SHAPE;
  for (int edge = 1; edge < 4 && mark != NOT_MAPPED; edge++) {
    const int64_t key = node_pair_key(corner_node(cell, corner), corner_node(cell, corner + edge));
    const int own = number_map_get(&capping->wall_edges, key);
    mark = PetscMin(mark, own);
  }
  *is_flat = mark == ON_SHAPE;
  if (mark != ON_FACE)
    return 0;
  CellMap map;
  PetscCall(cell_map_init(&map, capping->cells, cell->label, cell->form, cell->nodes));
  *is_flat = map.order > 1 &&
             copysign(1, corner_quality(&map, corner, 1)) * corner_quality(&map, corner, 1e-4) <
                 FLAT_QUALITY;
  return 0;
}

static void add_cap(Capping *capping, const Cell *cell, int corner) {
  Cap *cap = list_push(&capping->caps);
  for (int edge = 0; edge < 3; edge++) {
    const Ring ring = {.ends = {corner_node(cell, corner + 1 + edge),
                                corner_node(cell, corner + 1 + (edge + 1) % 3)}};
    const int64_t key = node_pair_key(ring.ends[0], ring.ends[1]);
    if (number_map_get(&capping->ring_of_edge, key) == NOT_MAPPED) {
      number_map_set(&capping->ring_of_edge, key, (int32_t)capping->rings.count);
      *(Ring *)list_push(&capping->rings) = ring;
    }
    cap->rings[edge] = number_map_get(&capping->ring_of_edge, key);
  }
}

static PetscErrorCode find_caps(Capping *capping) {
  const HexMesh *cells = capping->cells;
  for (size_t index = 0; index < 4 * cells->cells.count; index++) {
    const Cell *cell = tetrahedron_at(cells, index / 4);
    bool is_flat = false;
    if (cell)
      PetscCall(is_flat_corner(capping, cell, (int)(index % 4), &is_flat));
    if (is_flat)
      add_cap(capping, cell, (int)(index % 4));
  }
  for (size_t index = 0; capping->caps.count > 0 && index < 6 * cells->cells.count; index++) {
    const Cell *cell = tetrahedron_at(cells, index / 6);
    const int *ends = EDGES[index % 6];
    const int32_t found =
        cell ? number_map_get(&capping->ring_of_edge,
                              node_pair_key(corner_node(cell, ends[0]), corner_node(cell, ends[1])))
             : NOT_MAPPED;
    Ring *ring = found == NOT_MAPPED ? NULL : &ITEMS(Ring, capping->rings)[found];
    if (ring && ring->count < MOST_AROUND_EDGE)
      ring->cells[ring->count++] = (int32_t)(index / 6);
  }
  return 0;
}

static int find_corner(const Cell *cell, int32_t node) {
  for (int corner = 0; corner < 4; corner++)
    if (corner_node(cell, corner) == node)
      return corner;
  return -1;
}

/* So it is on no boundary and at no prism. Each other corner is then in two of the tetrahedra. */
static bool is_closed(const HexMesh *cells, const Ring *ring) {
  for (int entry = 0; entry < 4 * ring->count; entry++) {
    const int32_t node = corner_node(tetrahedron_at(cells, (size_t)ring->cells[entry / 4]), entry);
    int holders = 0;
    for (int other = 0; other < ring->count; other++)
      holders += find_corner(tetrahedron_at(cells, (size_t)ring->cells[other]), node) >= 0;
    if (holders != (node == ring->ends[0] || node == ring->ends[1] ? ring->count : 2))
      return false;
  }
  return ring->count > 2;
}

/* Adds the half in which `middle`, on the edge to the corner `kept`, replaces the corner `lost`. */
static PetscErrorCode add_half(HexMesh *cells, const Cell *cell, const CellMap *map, int kept,
                               int lost, int32_t middle) {
  ElementType type = {.kind = CELL_TETRAHEDRON, .order = map->order, .node_count = map->count};
  int32_t nodes[MAX_PLACES];
  for (int node = 0; node < map->count; node++) {
    const uint8_t *index = map->indices[node];
    const int shares[4] = {index[3], index[0], index[1], index[2]};
    type.places[node] = (uint8_t)cell_map_place(map, node, lattice_intervals(map->order));
    Vector3 at = {0, 0, 0}, point;
    nodes[node] = NO_NODE;
    for (int corner = 0; corner < 4; corner++) {
      point_move(at, 0.5 * shares[corner] / map->order, CORNERS[corner]);
      point_move(at, 0.5 * shares[corner] / map->order, CORNERS[corner == lost ? kept : corner]);
      if (shares[corner] == map->order)
        nodes[node] = corner == lost ? middle : corner_node(cell, corner);
    }
    cell_map_point(map, at, point);
    if (nodes[node] == NO_NODE)
      nodes[node] = hex_mesh_add_node(cells, point);
  }
  return hex_mesh_add_element(cells, &type, cell->label, nodes, NO_GROUP);
}

static PetscErrorCode halve_ring(const Middles *middles, const Ring *ring) {
  HexMesh *cells = middles->cells;
  int32_t middle = NO_NODE;
  for (const int32_t *index = ring->cells; index < ring->cells + ring->count; index++) {
    const Cell cell = ITEMS(Cell, cells->cells)[*index];
    const int ends[2] = {find_corner(&cell, ring->ends[0]), find_corner(&cell, ring->ends[1])};
    CellMap map;
    PetscCall(cell_map_init(&map, cells, cell.label, cell.form, cell.nodes));
    if (middle == NO_NODE) {
      Vector3 at = {0, 0, 0}, point;
      point_move(at, 0.5, CORNERS[ends[0]]);
      point_move(at, 0.5, CORNERS[ends[1]]);
      cell_map_point(&map, at, point);
      middle = middles_add(middles, 2, ring->ends, point);
    }
    PetscCall(add_half(cells, &cell, &map, ends[0], ends[1], middle));
    PetscCall(add_half(cells, &cell, &map, ends[1], ends[0], middle));
    ITEMS(Cell, cells->cells)[*index] = ITEMS(Cell, cells->cells)[--cells->cells.count];
  }
  return 0;
}

/* The longest edge that can be halved. A ring with a tetrahedron that was halved in this pass is no
 * longer closed, and waits for the next. */
static const Ring *choose_ring(const Capping *capping, const Cap *cap) {
  const Node *nodes = ITEMS(Node, capping->cells->nodes);
  const Ring *best = NULL;
  double longest = 0;
  for (int edge = 0; edge < 3; edge++) {
    const Ring *ring = &ITEMS(Ring, capping->rings)[cap->rings[edge]];
    const double length = point_distance(nodes[ring->ends[0]].point, nodes[ring->ends[1]].point);
    if (length > longest && is_closed(capping->cells, ring)) {
      longest = length;
      best = ring;
    }
  }
  return best;
}

static PetscErrorCode halve_caps(Capping *capping) {
  PetscCall(find_caps(capping));
  if (capping->caps.count == 0)
    return 0;
  const Middles middles = middles_start(capping->cells);
  for (size_t index = 0; index < capping->caps.count; index++) {
    const Ring *ring = choose_ring(capping, &ITEMS(Cap, capping->caps)[index]);
    if (ring)
      PetscCall(halve_ring(&middles, ring));
  }
  return 0;
}

PetscErrorCode caps_halve(HexMesh *cells, int shape_count, const CaseShape *shapes) {
  bool may_have_caps = false;
  for (size_t index = 0; index < cells->cells.count; index++) {
    const Cell *cell = tetrahedron_at(cells, index);
    may_have_caps |= cell && (shape_count > 0 || cell->form.order > 1);
  }
  if (!may_have_caps)
    return 0;
  Capping capping = {.cells = cells, .rings = LIST_OF(Ring), .caps = LIST_OF(Cap)};
  list_wall_edges(&capping, shape_count, shapes);
  PetscErrorCode code = 0;
  for (size_t pass = 0, before = 0; !code && pass < MOST_PASSES && before < cells->cells.count;
       pass++) {
    before = cells->cells.count;
    code = halve_caps(&capping);
    number_map_reset(&capping.ring_of_edge);
    list_reset(&capping.rings);
    list_reset(&capping.caps);
  }
  number_map_reset(&capping.wall_edges);
  return code;
}
