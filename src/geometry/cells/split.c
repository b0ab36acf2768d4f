#include "geometry/cells/split.h"

#include "base/log.h"
#include "base/points.h"
#include "formats/number_map.h"
#include "geometry/cells/caps.h"
#include "geometry/cells/cell_map.h"
#include "geometry/cells/middles.h"

enum { MAX_PARTS = 27 };

/* A corner, an edge, a face or the whole of an element. Its middle is a corner of children. */
typedef struct {
  unsigned bits;
  int corner_count, corners[8]; /* as the numbers of their own parts */
  Vector3 middle;
} Part;

/* How one kind of element is cut. */
typedef struct {
  int part_count;
  Part parts[MAX_PARTS]; /* those with fewer corners first */
  int children[8][8];    /* the part at each corner of each child */
} Pattern;

typedef struct {
  HexMesh *cells;
  int dimension;
  Pattern patterns[CELL_KIND_COUNT];
  Middles adding;
  NumberMap middles; /* of the edges and faces, by shared_key */
} Splitting;

static int find_part(const Pattern *pattern, unsigned bits) {
  int part = 0;
  while (pattern->parts[part].bits != bits)
    part++;
  return part;
}

static void add_parts(CellKind kind, int wanted_corners, Pattern *pattern) {
  const CellKindFacts *facts = &CELL_KINDS[kind];
  for (unsigned bits = 1; bits < 1U << BARYCENTRICS; bits++) {
    Part part = {0};
    for (int corner = 0; corner < facts->corner_count; corner++)
      if ((pattern->parts[corner].bits & ~bits) == 0) {
        part.bits |= pattern->parts[corner].bits;
        part.corners[part.corner_count++] = corner;
        point_move(part.middle, 1.0 / wanted_corners, pattern->parts[corner].middle);
      }
    if (part.bits == bits && part.corner_count == wanted_corners)
      pattern->parts[pattern->part_count++] = part;
  }
}

/* The child's axes run along the edges that meet at its corner, and keep the parent's hand. */
static void add_child(CellKind kind, int corner, Pattern *pattern) {
  const Part *parts = pattern->parts;
  unsigned along[3] = {0, 0, 0};
  Vector3 axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  for (int other = 0, axis = 0; other < CELL_KINDS[kind].corner_count; other++)
    if (corner_bits_share_edge(parts[corner].bits, parts[other].bits)) {
      point_difference(parts[other].middle, parts[corner].middle, axes[axis]);
      along[axis++] = parts[other].bits;
    }
  const int swap = kind != CELL_LINE && triple_product(axes[0], axes[1], axes[2]) < 0;
  for (int own = 0; own < 8; own++)
    pattern->children[corner][own] =
        find_part(pattern, parts[corner].bits | (own & 1 ? along[swap] : 0) |
                               (own & 2 ? along[1 - swap] : 0) | (own & 4 ? along[2] : 0));
}

static void make_pattern(CellKind kind, Pattern *pattern) {
  const CellKindFacts *facts = &CELL_KINDS[kind];
  for (int corner = 0; corner < facts->corner_count; corner++) {
    const int own = facts->corners[corner];
    pattern->parts[pattern->part_count++] =
        (Part){cell_kind_corner_bits(kind, own), 1, {corner}, {own & 1, own >> 1 & 1, own >> 2}};
  }
  for (int corners = 2; corners <= facts->corner_count; corners++)
    add_parts(kind, corners, pattern);
  for (int corner = 0; corner < facts->corner_count; corner++)
    add_child(kind, corner, pattern);
}

/* Two nodes stand for an edge or a face in every element that has it: the ends of an edge; else the
 * middle of the edge between the lowest nodes, and of what lies opposite. `middles` has those of
 * the earlier parts. */
static int64_t shared_key(const Pattern *pattern, const Part *part, const int32_t *middles) {
  const int *corners = part->corners;
  if (part->corner_count == 2)
    return node_pair_key(middles[corners[0]], middles[corners[1]]);
  int64_t lowest = INT64_MAX;
  unsigned edge = 0, opposite = 0;
  for (int end = 1; end < part->corner_count; end++)
    for (int start = 0; start < end; start++) {
      const unsigned a = pattern->parts[corners[start]].bits, b = pattern->parts[corners[end]].bits;
      const int64_t key = node_pair_key(middles[corners[start]], middles[corners[end]]);
      if (corner_bits_share_edge(a, b) && key < lowest) {
        lowest = key;
        edge = a | b;
      }
    }
  for (int corner = 0; corner < part->corner_count; corner++)
    if (pattern->parts[corners[corner]].bits & ~edge)
      opposite |= pattern->parts[corners[corner]].bits;
  return node_pair_key(middles[find_part(pattern, edge)], middles[find_part(pattern, opposite)]);
}

static int32_t add_middle(Splitting *splitting, const Part *part, const int32_t *middles,
                          const double point[3]) {
  int32_t corners[8];
  for (int corner = 0; corner < part->corner_count; corner++)
    corners[corner] = middles[part->corners[corner]];
  return middles_add(&splitting->adding, part->corner_count, corners, point);
}

static void take_corners(CellKind kind, const int32_t *nodes, int32_t *middles) {
  for (int corner = 0; corner < CELL_KINDS[kind].corner_count; corner++)
    middles[corner] = nodes[CORNER_PLACES[CELL_KINDS[kind].corners[corner]]];
}

static PetscErrorCode make_middles(Splitting *splitting, const CellMap *map, int64_t label,
                                   int32_t *middles) {
  const Pattern *pattern = &splitting->patterns[map->kind];
  for (int index = CELL_KINDS[map->kind].corner_count; index < pattern->part_count; index++) {
    const Part *part = &pattern->parts[index];
    const bool is_shared = index < pattern->part_count - 1;
    const int64_t key = is_shared ? shared_key(pattern, part, middles) : 0;
    Vector3 point;
    cell_map_point(map, part->middle, point);
    middles[index] = is_shared ? number_map_get(&splitting->middles, key) : NOT_MAPPED;
    if (middles[index] == NOT_MAPPED) {
      middles[index] = add_middle(splitting, part, middles, point);
      if (is_shared)
        number_map_set(&splitting->middles, key, middles[index]);
    } else if (point_distance(point, ITEMS(Node, splitting->cells->nodes)[middles[index]].point) >
               1e-3 * map->shortest_edge) {
      return error_raise(ERROR_INPUT,
                         "element %" PRId64 " and a neighbour share corners near (%g, %g, %g), but "
                         "curve differently between them. Give all elements the same order, and "
                         "use at least three around a ring",
                         label, point[0], point[1], point[2]);
    }
  }
  return 0;
}

/* A line, a quadrilateral or a hexahedron that lists all places in their order. */
static ElementType child_type(int dimension, int order) {
  static const CellKind kinds[] = {[1] = CELL_LINE, CELL_QUADRILATERAL, CELL_HEXAHEDRON};
  ElementType type = {.kind = kinds[dimension], .order = order, .node_count = 1};
  for (int axis = 0; axis < dimension; axis++)
    type.node_count *= order + 1;
  for (int node = 0; node < type.node_count; node++)
    type.places[node] = (uint8_t)(order == 1 ? CORNER_PLACES[node] : node);
  return type;
}

/* The parent's map after a multilinear one has the parent's order along each axis, so a child of
 * that order is exact. Neighbours need share only its corners. */
static int32_t child_node(Splitting *splitting, const CellMap *map, const int child[8],
                          const int32_t *middles, int place) {
  const Part *parts = splitting->patterns[map->kind].parts;
  int position[3];
  lattice_position(map->order, place, position);
  Vector3 at = {0, 0, 0}, point;
  for (int corner = 0; corner < 8; corner++) {
    int weight = 1;
    for (int axis = 0; axis < 3; axis++)
      weight *= corner >> axis & 1 ? position[axis] : map->order - position[axis];
    const int whole = map->order * map->order * map->order;
    if (weight == whole)
      return middles[child[corner]];
    point_move(at, (double)weight / whole, parts[child[corner]].middle);
  }
  cell_map_point(map, at, point);
  return hex_mesh_add_node(splitting->cells, point);
}

/* That of the corners: a curved wall can turn all of a thin tetrahedron inside out. */
static int8_t tetrahedron_hand(const HexMesh *cells, const int32_t corners[4]) {
  const Node *nodes = ITEMS(Node, cells->nodes);
  Vector3 edges[3];
  for (int edge = 0; edge < 3; edge++)
    point_difference(nodes[corners[edge + 1]].point, nodes[corners[0]].point, edges[edge]);
  return triple_product(edges[0], edges[1], edges[2]) < 0 ? -1 : 1;
}

static PetscErrorCode split_cell(Splitting *splitting, int64_t label, ElementForm form,
                                 const int32_t *nodes) {
  CellMap map;
  int32_t middles[MAX_PARTS], child_nodes[MAX_PLACES];
  PetscCall(cell_map_init(&map, splitting->cells, label, form, nodes));
  take_corners(form.kind, nodes, middles);
  PetscCall(make_middles(splitting, &map, label, middles));
  const ElementType type = child_type(splitting->dimension, map.order);
  for (int child = 0; child < CELL_KINDS[form.kind].corner_count; child++) {
    const int *parts = splitting->patterns[form.kind].children[child];
    for (int node = 0; node < type.node_count; node++)
      child_nodes[node] =
          map.order == 1 ? middles[parts[node]] : child_node(splitting, &map, parts, middles, node);
    if (hex_mesh_add_element(splitting->cells, &type, label, child_nodes, NO_GROUP))
      return error_raise(ERROR_INPUT, "after splitting, %s", error_message());
    const List *solids = &splitting->cells->cells;
    if (form.kind == CELL_TETRAHEDRON)
      ITEMS(Cell, *solids)
    [solids->count - 1].form.hand = tetrahedron_hand(splitting->cells, middles);
  }
  return 0;
}

/* One that lies on no cell is dropped. */
static PetscErrorCode split_facet(Splitting *splitting, const Facet *facet) {
  const Pattern *pattern = &splitting->patterns[facet->form.kind];
  const int corner_count = CELL_KINDS[facet->form.kind].corner_count;
  int32_t middles[MAX_PARTS], child_nodes[4];
  take_corners(facet->form.kind, facet->nodes, middles);
  for (int index = corner_count; index < pattern->part_count; index++) {
    middles[index] =
        number_map_get(&splitting->middles, shared_key(pattern, &pattern->parts[index], middles));
    if (middles[index] == NOT_MAPPED)
      return 0;
  }
  const ElementType type = child_type(splitting->dimension - 1, 1);
  const List *list = hex_mesh_facets(splitting->cells, splitting->dimension - 1);
  for (int child = 0; child < corner_count; child++) {
    for (int node = 0; node < type.node_count; node++)
      child_nodes[node] = middles[pattern->children[child][node]];
    if (hex_mesh_add_element(splitting->cells, &type, facet->label, child_nodes, facet->group))
      return error_raise(ERROR_INPUT, "after splitting, %s", error_message());
    ITEMS(Facet, *list)[list->count - 1].never_periodic = facet->never_periodic;
  }
  return 0;
}

static PetscErrorCode split_all(Splitting *splitting, const HexMesh *parents) {
  const Cell *solids = ITEMS(Cell, parents->cells);
  const Facet *flats = ITEMS(Facet, parents->faces);
  const List *facets = splitting->dimension == 3 ? &parents->faces : &parents->lines;
  for (size_t index = 0; index < parents->cells.count; index++)
    PetscCall(split_cell(splitting, solids[index].label, solids[index].form, solids[index].nodes));
  for (size_t index = 0; splitting->dimension == 2 && index < parents->faces.count; index++)
    PetscCall(split_cell(splitting, flats[index].label, flats[index].form, flats[index].nodes));
  for (size_t index = 0; index < facets->count; index++)
    PetscCall(split_facet(splitting, &ITEMS(Facet, *facets)[index]));
  return 0;
}

static int64_t count_children(const int32_t counts[CELL_KIND_COUNT]) {
  int64_t children = 0;
  for (int kind = 0; kind < CELL_KIND_COUNT; kind++)
    children += (int64_t)counts[kind] * CELL_KINDS[kind].corner_count;
  return children;
}

static bool count_parents(const HexMesh *cells, int32_t counts[CELL_KIND_COUNT]) {
  memset(counts, 0, CELL_KIND_COUNT * sizeof *counts);
  for (size_t index = 0; index < cells->cells.count; index++)
    counts[ITEMS(Cell, cells->cells)[index].form.kind]++;
  for (size_t index = 0; cells->cells.count == 0 && index < cells->faces.count; index++)
    counts[ITEMS(Facet, cells->faces)[index].form.kind]++;
  if (counts[CELL_TRIANGLE] || counts[CELL_TETRAHEDRON] || counts[CELL_PRISM])
    return true;
  counts[CELL_QUADRILATERAL] = counts[CELL_HEXAHEDRON] = 0;
  return false;
}

int64_t split_count_results(const HexMesh *cells) {
  int32_t counts[CELL_KIND_COUNT];
  if (count_parents(cells, counts))
    return count_children(counts);
  return (int64_t)(cells->cells.count > 0 ? cells->cells.count : cells->faces.count);
}

PetscErrorCode split_cells(HexMesh *cells, int shape_count, const CaseShape *shapes,
                           int32_t counts[CELL_KIND_COUNT]) {
  if (!count_parents(cells, counts))
    return 0;
  if (hex_mesh_check_counts(0, (size_t)count_children(counts), 0, 0))
    return error_raise(ERROR_INPUT, "splitting gives %" PRId64 " cells, so %s",
                       count_children(counts), error_message());
  PetscCall(caps_halve(cells, shape_count, shapes));
  Splitting splitting = {
      .cells = cells, .dimension = cells->cells.count > 0 ? 3 : 2, .adding = middles_start(cells)};
  for (int kind = 0; kind < CELL_KIND_COUNT; kind++)
    make_pattern(kind, &splitting.patterns[kind]);
  HexMesh parents = {.cells = cells->cells, .faces = cells->faces, .lines = cells->lines};
  cells->cells = LIST_OF(Cell);
  cells->faces = cells->lines = LIST_OF(Facet);
  const PetscErrorCode code = split_all(&splitting, &parents);
  hex_mesh_reset(&parents);
  number_map_reset(&splitting.middles);
  return code;
}

void split_report(const int32_t counts[CELL_KIND_COUNT], int32_t children) {
  char list[128] = "";
  int64_t parents = 0;
  int kinds_left = 0;
  for (int kind = 0; kind < CELL_KIND_COUNT; kind++)
    kinds_left += counts[kind] > 0;
  for (int kind = 0; kind < CELL_KIND_COUNT; kind++) {
    if (counts[kind] == 0)
      continue;
    kinds_left--;
    snprintf(list + strlen(list), sizeof list - strlen(list), "%s%d %s",
             parents == 0      ? ""
             : kinds_left == 0 ? " and "
                               : ", ",
             counts[kind], counts[kind] == 1 ? CELL_KINDS[kind].name : CELL_KINDS[kind].plural);
    parents += counts[kind];
  }
  if (parents > 0)
    log_info("Split %s into %d %s. That costs %.2g times the cells and, as they are half "
             "as long or less, at least twice the steps. It counts as a refinement: mesh coarsely, "
             "and raise mesh.degree.",
             list, children,
             CELL_KINDS[counts[CELL_TRIANGLE] ? CELL_QUADRILATERAL : CELL_HEXAHEDRON].plural,
             (double)children / (double)parents);
}
