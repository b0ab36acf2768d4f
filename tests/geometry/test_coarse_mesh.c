/* Boxes, and how cells become connected trees. */
#include "base/ranks.h"
#include "geometry/cells/from_cells.h"
#include "geometry/coarse_mesh_create.h"
#include "geometry/distribute.h"
#include "support/mapped_grid.h"
#include "support/mesh_checks.h"

static void add_noise(double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] = point[axis] * (axis + 1) + 1e-12 * sin(1e3 * (point[0] + point[1] + point[2]));
}

/* Three quarters of a turn, so that neighbours end up with different axes. */
static void bend(double point[3]) {
  const double radius = 1 + point[0], angle = 1.5 * M_PI * point[1];
  point[0] = radius * cos(angle);
  point[1] = radius * sin(angle);
}

/* Sheared so far that the cells at the two ends of a period get different axes. */
static void wave(double point[3]) {
  const double x = point[0];
  point[1] += 1.5 * x * (1 - x);
  point[0] += 0.9 * point[1];
  point[2] += 0.8 * point[0];
}

START_TEST(box_takes_the_fewest_trees) {
  const CaseMesh box = {.min = {-1, 0, 0},
                        .max = {2, 1, 4},
                        .cells = {24, 8, 16},
                        .periodic = {false, true, false},
                        .refine = 1};
  CoarseMesh *mesh;
  ck_ok(coarse_mesh_create(PETSC_COMM_WORLD, &box, &mesh));
  ck_assert_int_eq(mesh->tree_count, 6);
  ck_assert_int_eq(mesh->depth, 4);
  ck_assert_double_eq_tol(total_volume(mesh), 12, 1e-13);
  ck_assert_double_eq_tol(boundary_area(mesh, "zmax"), 3, 1e-13);
  ck_assert_double_le(widest_gap(mesh), 1e-14);
  int boundary;
  ck_refused(coarse_mesh_find_boundary(mesh, "ymin", "here", &boundary), "xmin, xmax, zmin, zmax");
  ck_refused(coarse_mesh_find_boundary(mesh, "Zmax", "here", &boundary), "did you mean 'zmax'");
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(box_of_too_many_trees_is_refused) {
  const CaseMesh box = {.max = {1, 1, 1}, .cells = {1001, 1000, 1000}};
  CoarseMesh *mesh;
  ck_refused(coarse_mesh_create(PETSC_COMM_WORLD, &box, &mesh), "power of two");
}
END_TEST

START_TEST(aligned_cells_become_boxes_however_they_are_numbered) {
  const MappedGrid grid = {{5, 4, 3}, add_noise, .second_order = _i, .scramble = 7};
  CoarseMesh *mesh;
  ck_ok(mapped_grid_create(&grid, NULL, &mesh));
  for (int32_t tree = 0; tree < mesh->tree_count; tree++) {
    Vector3 origin, size;
    ck_assert(coarse_mesh_tree_is_box(mesh, tree, origin, size));
    for (int axis = 0; axis < 3; axis++)
      ck_assert_double_eq_tol(size[axis], (axis + 1.0) / grid.counts[axis], 1e-11);
  }
  ck_assert_double_eq_tol(boundary_area(mesh, "xmin"), 6, 1e-10);
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(numbering_leaves_no_trace) {
  uint64_t fingerprints[4];
  for (unsigned seed = 0; seed < 4; seed++) {
    CoarseMesh *mesh;
    ck_ok(mapped_grid_create(
        &(MappedGrid){{2, 9, 2}, bend, .second_order = seed < 3, .scramble = seed}, NULL, &mesh));
    fingerprints[seed] = coarse_mesh_fingerprint(mesh);
    ck_assert_double_le(widest_gap(mesh), 1e-14);
    ck_assert_int_eq(count_nodes(mesh, 0, 3), (int64_t)7 * 28 * 7);
    coarse_mesh_destroy(&mesh);
  }
  ck_assert(fingerprints[0] == fingerprints[1] && fingerprints[0] == fingerprints[2]);
  ck_assert(fingerprints[0] != fingerprints[3]);
}
END_TEST

START_TEST(periodic_meshes_have_the_right_nodes) {
  static const int counts[][3] = {{1, 1, 1}, {2, 1, 1}, {1, 2, 3}, {2, 2, 2}, {4, 1, 2}};
  for (int directions = 0; directions < 8; directions++) {
    MappedGrid grid = {.map = wave, .scramble = 1 + (unsigned)directions};
    const int level = directions % 2;
    int64_t expected = 1;
    for (int axis = 0; axis < 3; axis++) {
      grid.counts[axis] = counts[_i][axis];
      grid.periodic[axis] = directions >> axis & 1;
      expected *= (3 * grid.counts[axis] << level) + !grid.periodic[axis];
    }
    CoarseMesh *mesh;
    ck_ok(mapped_grid_create(&grid, NULL, &mesh));
    ck_assert_int_eq(mesh->boundary_count, 6 - 2 * __builtin_popcount((unsigned)directions));
    ck_assert_double_le(widest_gap(mesh), 1e-13);
    ck_assert_int_eq(count_nodes(mesh, level, 3), expected);
    coarse_mesh_destroy(&mesh);
  }
}
END_TEST

START_TEST(each_eighth_of_the_order_is_an_octant) {
  CoarseMesh *mesh;
  ck_ok(mapped_grid_create(&(MappedGrid){{6, 6, 6}, .scramble = 3}, NULL, &mesh));
  for (int32_t tree = 0; tree < 216; tree++) {
    Vector3 first, origin, size;
    coarse_mesh_tree_is_box(mesh, tree - tree % 27, first, size);
    coarse_mesh_tree_is_box(mesh, tree, origin, size);
    for (int axis = 0; axis < 3; axis++)
      ck_assert((origin[axis] < 0.49) == (first[axis] < 0.49));
  }
  coarse_mesh_destroy(&mesh);
}
END_TEST

/* The suite's ranks are on one machine. The second mesh is too small to be shared. */
START_TEST(all_ranks_get_the_same_mesh_in_little_memory) {
  CaseShape shape = {"xmin", SHAPE_CYLINDER, {0, 0, 0}, {0, 0, 1}, 1, "here"};
  const CaseMesh settings = {.shape_count = _i, .shapes = &shape};
  const MappedGrid grid = {
      {_i ? 1 : 8, 8, _i ? 1 : 8}, bend, .second_order = _i, .periodic = {false, false, true}};
  CoarseMesh *own, *shared = NULL;
  ck_ok(mapped_grid_create(&grid, &settings, &own));
  if (rank_of(PETSC_COMM_WORLD) == 0)
    ck_ok(mapped_grid_create(&grid, &settings, &shared));
  ck_ok(coarse_mesh_distribute(PETSC_COMM_WORLD, &shared));
  if (_i == 0)
    ck_assert_double_lt(coarse_mesh_bytes(shared), 400 * shared->tree_count);
  ck_assert(coarse_mesh_fingerprint(shared) == coarse_mesh_fingerprint(own));
  ck_assert_str_eq(shared->periodic_groups[1].name, "zmin");
  ck_assert_double_eq(boundary_area(shared, "ymax"), boundary_area(own, "ymax"));
  ck_assert_int_eq(count_nodes(shared, 0, 2), count_nodes(own, 0, 2));
  for (int32_t tree = 0; tree < own->tree_count; tree++) {
    Vector3 points[2] = {{0.1, 0.3, 0.8}, {0.1, 0.3, 0.8}};
    coarse_mesh_map(own, tree, 1, points, points);
    coarse_mesh_map(shared, tree, 1, points + 1, points + 1);
    ck_assert_double_eq(point_distance(points[0], points[1]), 0);
    ck_assert_int_eq(coarse_mesh_tree_label(shared, tree), coarse_mesh_tree_label(own, tree));
  }
  coarse_mesh_destroy(&own);
  coarse_mesh_destroy(&shared);
}
END_TEST

static Vector3 second_offset;

static void shift(double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] += second_offset[axis];
}

/* Two unit cubes with nodes of their own. */
static PetscErrorCode two_bodies(const double offset[3], int second_count, bool named,
                                 CoarseMesh **mesh) {
  HexMesh cells;
  hex_mesh_init(&cells);
  memcpy(second_offset, offset, sizeof second_offset);
  mapped_grid_add(&(MappedGrid){.counts = {2, 2, 2}}, &cells);
  mapped_grid_add(&(MappedGrid){{second_count, second_count, second_count}, shift, .scramble = 5},
                  &cells);
  if (!named)
    list_reset(&cells.faces);
  const PetscErrorCode code = coarse_mesh_from_cells(&cells, NULL, mesh);
  hex_mesh_reset(&cells);
  return code;
}

START_TEST(bodies_that_touch_are_joined_or_make_a_thin_wall) {
  CoarseMesh *mesh;
  ck_ok(two_bodies((Vector3){1, 0, 0}, 2, false, &mesh));
  ck_assert_double_eq_tol(boundary_area(mesh, "unnamed"), 10, 1e-13);
  ck_assert_int_eq(count_nodes(mesh, 0, 1), 45);
  coarse_mesh_destroy(&mesh);
  ck_ok(two_bodies((Vector3){1, 0, 0}, 2, true, &mesh));
  ck_assert_double_eq_tol(boundary_area(mesh, "xmax"), 2, 1e-13);
  ck_assert_int_eq(count_nodes(mesh, 0, 1), 54);
  coarse_mesh_destroy(&mesh);
  ck_refused(two_bodies((Vector3){1, 0, 0}, 3, false, &mesh), "faces do not match");
}
END_TEST

START_TEST(bodies_that_overlap_are_refused) {
  static const Vector3 offsets[] = {{0, 0, 0}, {0.5, 0, 0}, {0.9, 0.9, 0.9}, {0.98, 0.3, 0}};
  CoarseMesh *mesh;
  ck_refused(two_bodies(offsets[_i], 2, true, &mesh), "overlap");
  ck_assert_ptr_null(mesh);
}
END_TEST

START_TEST(bad_cells_are_named) {
  static const char *const messages[] = {"element 2, near", "element 2 is collapsed", "overlap"};
  HexMesh cells;
  hex_mesh_init(&cells);
  mapped_grid_add(&(MappedGrid){.counts = {3, 1, 1}}, &cells);
  Cell *middle = &ITEMS(Cell, cells.cells)[1], copy = *middle;
  if (_i < 2)
    middle->nodes[0] = copy.nodes[2];
  if (_i == 0)
    middle->nodes[2] = copy.nodes[0];
  if (_i == 2)
    hex_mesh_add_cell(&cells, 27, copy.nodes);
  CoarseMesh *mesh;
  ck_refused(coarse_mesh_from_cells(&cells, NULL, &mesh), messages[_i]);
  hex_mesh_reset(&cells);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, box_takes_the_fewest_trees);
  tcase_add_test(tests, box_of_too_many_trees_is_refused);
  tcase_add_loop_test(tests, aligned_cells_become_boxes_however_they_are_numbered, 0, 2);
  tcase_add_test(tests, numbering_leaves_no_trace);
  tcase_add_loop_test(tests, periodic_meshes_have_the_right_nodes, 0, 5);
  tcase_add_test(tests, each_eighth_of_the_order_is_an_octant);
  tcase_add_loop_test(tests, all_ranks_get_the_same_mesh_in_little_memory, 0, 2);
  tcase_add_test(tests, bodies_that_touch_are_joined_or_make_a_thin_wall);
  tcase_add_loop_test(tests, bodies_that_overlap_are_refused, 0, 4);
  tcase_add_loop_test(tests, bad_cells_are_named, 0, 3);
}
