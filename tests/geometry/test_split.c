/* Grids of tetrahedra, prisms and hexahedra of each order, numbered at random. */
#include "base/points.h"
#include "geometry/cells/from_cells.h"
#include "geometry/measure.h"
#include "support/mesh_checks.h"

typedef enum { MIX_TETRAHEDRA, MIX_PRISMS_AND_HEXAHEDRA, MIX_PRISMS_UNDER_TETRAHEDRA } Mix;

typedef struct {
  Mix mix;
  int order, counts[3];
  void (*map)(int order, double point[3]);
  bool is_periodic; /* along x, by 1 */
  unsigned seed;
  HexMesh cells;
  int32_t sides[6];
} Grid;

/* Keeps volumes, and is a polynomial that every cell of this order holds exactly. */
static void shear(int order, double point[3]) {
  point[0] += 0.2 * pow(point[1], order) - 0.15 * point[1] * pow(point[2], order - 1);
  point[1] += 0.2 * pow(point[2], order);
}

static void unshear(int order, double point[3]) {
  point[1] -= 0.2 * pow(point[2], order);
  point[0] -= 0.2 * pow(point[1], order) - 0.15 * point[1] * pow(point[2], order - 1);
}

/* Half a ring. Its cells are so thin that bending the inner wall folds some of them over. */
static void arch(int order, double point[3]) {
  (void)order;
  const double radius = 1 + 0.15 * point[0], angle = M_PI * point[1];
  point[0] = radius * cos(angle);
  point[1] = radius * sin(angle);
}

/* `position` counts the intervals between nodes. */
static int32_t node_at(const Grid *grid, const int position[3]) {
  int32_t node = 0;
  for (int axis = 2; axis >= 0; axis--)
    node = node * (grid->order * grid->counts[axis] + 1) + position[axis];
  return node;
}

/* Adds the element whose axes are these steps from a corner of the grid. */
static void add_element(Grid *grid, CellKind kind, const int origin[3], int axes[3][3],
                        int32_t group) {
  const int order = grid->order, dimension = CELL_KINDS[kind].dimension;
  ElementType type = {.kind = kind, .order = order};
  int32_t nodes[MAX_PLACES];
  for (int place = 0; place < pow(order + 1, dimension); place++) {
    int own[3], position[3];
    lattice_position(order, place, own);
    const int simplex = CELL_KINDS[kind].simplex_axes;
    if (own[0] + (simplex > 1) * own[1] + (simplex > 2) * own[2] > order)
      continue;
    for (int j = 0; j < 3; j++)
      position[j] =
          order * origin[j] + own[0] * axes[0][j] + own[1] * axes[1][j] + own[2] * axes[2][j];
    type.places[type.node_count] = (uint8_t)(order == 1 ? CORNER_PLACES[place] : place);
    nodes[type.node_count++] = node_at(grid, position);
  }
  ck_ok(hex_mesh_add_element(&grid->cells, &type, 1 + (int64_t)grid->cells.cells.count, nodes,
                             group));
}

/* The simplex along a path of edges, in any order of its corners; and the other axes, either way.
 */
static void add_turned(Grid *grid, CellKind kind, const int at[3], const int path[3],
                       int32_t group) {
  const int simplex = CELL_KINDS[kind].simplex_axes;
  int corners[4][3] = {{at[0], at[1], at[2]}}, axes[3][3] = {{0}}, order[4] = {0, 1, 2, 3};
  for (int step = 0; step < simplex; step++) {
    memcpy(corners[step + 1], corners[step], sizeof corners[0]);
    corners[step + 1][path[step]]++;
    const int other = rand_r(&grid->seed) % (step + 2);
    order[step + 1] = order[other];
    order[other] = step + 1;
  }
  int *origin = corners[order[0]];
  for (int entry = 0; entry < 3 * simplex; entry++)
    axes[entry / 3][entry % 3] = corners[order[entry / 3 + 1]][entry % 3] - origin[entry % 3];
  for (int axis = simplex; axis < CELL_KINDS[kind].dimension; axis++) {
    const int flip = rand_r(&grid->seed) % 2;
    origin[path[axis]] += flip;
    axes[axis][path[axis]] = 1 - 2 * flip;
  }
  add_element(grid, kind, origin, axes, group);
}

static void fill_cube(Grid *grid, const int at[3]) {
  static const int paths[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
  CellKind kind = CELL_TETRAHEDRON;
  if (grid->mix == MIX_PRISMS_AND_HEXAHEDRA)
    kind = (at[0] + at[1]) % 2 ? CELL_HEXAHEDRON : CELL_PRISM;
  if (grid->mix == MIX_PRISMS_UNDER_TETRAHEDRA && at[2] == 0)
    kind = CELL_PRISM;
  for (int path = 0; path < (kind == CELL_TETRAHEDRON ? 6 : kind == CELL_PRISM ? 2 : 1); path++)
    add_turned(grid, kind, at, paths[path], NO_GROUP);
  for (int face = 0; face < 6; face++) {
    const int axis = face / 2, u = (axis + 1) % 3, v = (axis + 2) % 3;
    if (at[axis] != face % 2 * (grid->counts[axis] - 1))
      continue;
    int corner[3] = {at[0], at[1], at[2]};
    corner[axis] += face % 2;
    const bool is_cut = kind == CELL_TETRAHEDRON || (kind == CELL_PRISM && axis == 2);
    add_turned(grid, is_cut ? CELL_TRIANGLE : CELL_QUADRILATERAL, corner, (int[]){u, v, axis},
               grid->sides[face]);
    if (is_cut)
      add_turned(grid, CELL_TRIANGLE, corner, (int[]){v, u, axis}, grid->sides[face]);
  }
}

static PetscErrorCode create(Grid grid, const CaseMesh *settings, CoarseMesh **mesh) {
  static const char *const names[6] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  const int *counts = grid.counts;
  const int last[3] = {grid.order * counts[0], grid.order * counts[1], grid.order * counts[2]};
  hex_mesh_init(&grid.cells);
  for (int face = 0; face < 6; face++)
    grid.sides[face] = hex_mesh_add_group(&grid.cells, names[face], GROUP_SURFACE);
  for (int32_t node = 0; node <= node_at(&grid, last); node++) {
    Vector3 point;
    for (int axis = 0, rest = node; axis < 3; rest /= last[axis++] + 1)
      point[axis] = (double)(rest % (last[axis] + 1)) / last[axis];
    grid.map(grid.order, point);
    hex_mesh_add_node(&grid.cells, point);
    ITEMS(Node, grid.cells.nodes)[node].periodic = true;
  }
  for (int cube = 0; cube < counts[0] * counts[1] * counts[2]; cube++)
    fill_cube(&grid, (int[]){cube % counts[0], cube / counts[0] % counts[1],
                             cube / counts[0] / counts[1]});
  if (grid.is_periodic)
    ck_ok(hex_mesh_add_translation(&grid.cells, (Vector3){1, 0, 0}));
  const PetscErrorCode code = coarse_mesh_from_cells(&grid.cells, settings, mesh);
  hex_mesh_reset(&grid.cells);
  return code;
}

static void boundary_point(const CoarseMesh *mesh, int32_t side, Vector3 *point) {
  Vector3 at = {0.27, 0.61, 0.83};
  at[side % 6 / 2] = side % 2;
  coarse_mesh_map(mesh, side / 6, 1, &at, point);
}

START_TEST(pieces_fill_the_curved_cells_exactly) {
  static const int pieces[] = {4 * 6 * 4, 2 * 2 * 6 + 2 * 8, 2 * 2 * 6 + 2 * 6 * 4};
  const Grid grid = {_i % 3, 1 + _i / 3, {1, 2, 2}, shear, .is_periodic = _i % 2, .seed = _i};
  CoarseMesh *mesh;
  ck_ok(create(grid, NULL, &mesh));
  ck_assert_int_eq(mesh->tree_count, pieces[grid.mix]);
  ck_assert_int_eq(mesh->boundary_count, grid.is_periodic ? 4 : 6);
  ck_assert_double_eq_tol(total_volume(mesh), 1, 1e-12);
  ck_assert_double_eq_tol(boundary_area(mesh, "zmax"), 1, 1e-12);
  ck_assert_double_le(widest_gap(mesh), 1e-13);
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++) {
    const int boundary = mesh->face_boundary[side / 6][side % 6];
    if (boundary == NO_BOUNDARY)
      continue;
    const char *name = mesh->boundary_names[boundary];
    Vector3 point;
    boundary_point(mesh, side, &point);
    unshear(grid.order, point);
    ck_assert_double_eq_tol(point[name[0] - 'x'], strcmp(name + 1, "max") == 0, 1e-13);
  }
  coarse_mesh_destroy(&mesh);
}
END_TEST

/* A piece has a corner at each corner, edge, face and cell of the grid. Those of its tetrahedra are
 * the nodes of a grid twice as fine, and the triangles and tetrahedra themselves. */
START_TEST(pieces_share_their_corners) {
  CoarseMesh *mesh;
  ck_ok(create((Grid){MIX_TETRAHEDRA, 1, {2, 2, 2}, shear, .seed = 5}, NULL, &mesh));
  const int tetrahedra = 48, triangles = (4 * tetrahedra + 6 * 8) / 2;
  ck_assert_int_eq(count_nodes(mesh, 0, 1), 5 * 5 * 5 + triangles + tetrahedra);
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(numbering_leaves_no_trace) {
  uint64_t fingerprints[2];
  for (unsigned seed = 0; seed < 2; seed++) {
    CoarseMesh *mesh;
    ck_ok(create((Grid){_i, 2, {2, 1, 2}, shear, .seed = seed}, NULL, &mesh));
    fingerprints[seed] = coarse_mesh_fingerprint(mesh);
    coarse_mesh_destroy(&mesh);
  }
  ck_assert(fingerprints[0] == fingerprints[1]);
}
END_TEST

static CaseShape cylinders[2] = {{"xmin", SHAPE_CYLINDER, {0, 0, 0}, {0, 0, 1}, 1, "here"},
                                 {"xmax", SHAPE_CYLINDER, {0, 0, 0}, {0, 0, 1}, 1.15, "here"}};

START_TEST(pieces_land_on_their_shapes_and_untangle) {
  const Grid grid = {_i % 3, 1 + _i / 3, {1, 5, 2}, arch, .seed = _i};
  CoarseMesh *mesh;
  ck_ok(create(grid, &(CaseMesh){.shape_count = 2, .shapes = cylinders}, &mesh));
  const double area = M_PI / 2 * (1.15 * 1.15 - 1);
  ck_assert_double_eq_tol(boundary_area(mesh, "zmin"), area, 1e-7);
  ck_assert_double_eq_tol(boundary_area(mesh, "ymax"), 0.15, 1e-7);
  ck_assert_double_eq_tol(boundary_area(mesh, "xmin"), M_PI, 1e-7);
  ck_assert_double_le(widest_gap(mesh), 1e-8);
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    ck_assert_double_gt(coarse_mesh_tree_worst(mesh, tree).quality, 0);
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(a_wrong_shape_is_still_refused) {
  CaseShape wrong = cylinders[0];
  wrong.radius = 0.99;
  CoarseMesh *mesh;
  ck_refused(create((Grid){MIX_TETRAHEDRA, 1, {1, 5, 1}, arch, .seed = 1},
                    &(CaseMesh){.shape_count = 1, .shapes = &wrong}, &mesh),
             "is 1 from the axis");
}
END_TEST

START_TEST(a_case_joins_what_the_file_has_joined_or_not) {
  CasePeriod period = {"xmax", "xmin", .place = "here"};
  const CaseMesh settings = {.scale = 0.5, .period_count = 1, .periods = &period};
  CoarseMesh *mesh;
  const Grid grid = {MIX_PRISMS_UNDER_TETRAHEDRA, 2, {1, 1, 2}, shear, .is_periodic = _i};
  ck_ok(create(grid, &settings, &mesh));
  ck_assert_int_eq(mesh->periodic_group_count, 2);
  ck_assert_double_eq_tol(total_volume(mesh), 0.125, 1e-13);
  ck_assert_double_le(widest_gap(mesh), 1e-13);
  coarse_mesh_destroy(&mesh);
  period.to = "zmin";
  ck_refused(create(grid, &settings, &mesh), _i ? "'xmax' is joined to another" : "10 and 6 faces");
  period = (CasePeriod){"ymin", "Ymax", .place = "here"};
  ck_refused(create(grid, &settings, &mesh), "did you mean 'ymax'");
  period.to = "ymax";
  ck_refused(create(grid, &settings, &mesh), "meets none with the same corners");
}
END_TEST

START_TEST(the_limit_counts_the_pieces) {
  HexMesh cells;
  hex_mesh_init(&cells);
  const ElementType type = {CELL_PRISM, 1, 6, {0, 2, 6, 18, 20, 24}};
  for (int corner = 0; corner < 6; corner++)
    hex_mesh_add_node(&cells, (Vector3){corner % 3 == 1, corner % 3 == 2, corner > 2});
  PetscErrorCode code = 0;
  for (int cell = 0; cell <= MAX_TREES / 6 && !code; cell++)
    code = hex_mesh_add_element(&cells, &type, cell, (int32_t[]){0, 1, 2, 3, 4, 5}, NO_GROUP);
  ck_ok(code);
  CoarseMesh *mesh;
  ck_refused(coarse_mesh_from_cells(&cells, NULL, &mesh), "splitting gives 4000002 cells");
  hex_mesh_reset(&cells);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, pieces_fill_the_curved_cells_exactly, 12, 12, 2);
  tcase_add_test(tests, pieces_share_their_corners);
  tcase_add_loop_test(tests, numbering_leaves_no_trace, 0, 3);
  add_sampled_tests(large_tests(), pieces_land_on_their_shapes_and_untangle, 9, 3, 2);
  tcase_add_test(tests, a_wrong_shape_is_still_refused);
  tcase_add_loop_test(tests, a_case_joins_what_the_file_has_joined_or_not, 0, 2);
  tcase_add_test(large_tests(), the_limit_counts_the_pieces);
}
