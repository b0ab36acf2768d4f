/* Boundaries drawn onto cylinders and spheres. */
#include "geometry/cells/from_cells.h"
#include "support/mapped_grid.h"
#include "support/mesh_checks.h"

static void ring(double point[3]) {
  const double radius = 1 + point[0], angle = 2 * M_PI * point[1];
  point[0] = radius * cos(angle);
  point[1] = radius * sin(angle);
}

static void ring_with_slanted_ends(double point[3]) {
  ring(point);
  point[2] += 0.5 * point[0];
}

/* A sixth of the shell between the radii 1 and 2: what a cube's face covers, seen from within. */
static void shell(double point[3]) {
  const Vector3 direction = {1, 2 * point[1] - 1, 2 * point[2] - 1};
  const double scale = (1 + point[0]) / vector3_norm(direction);
  for (int axis = 0; axis < 3; axis++)
    point[axis] = scale * direction[axis];
}

static CaseShape cylinders[2] = {{"xmin", SHAPE_CYLINDER, {0, 0, 7}, {0, 0, -3}, 1, "here"},
                                 {"xmax", SHAPE_CYLINDER, {0, 0, 0}, {0, 0, 1}, 2, "here"}};
static CaseShape spheres[2] = {{"xmin", SHAPE_SPHERE, {0, 0, 0}, {0, 0, 0}, 1, "here"},
                               {"xmax", SHAPE_SPHERE, {0, 0, 0}, {0, 0, 0}, 2, "here"}};

static void check_boundary(const CoarseMesh *mesh, const char *name,
                           double (*function)(const double *), double value) {
  int boundary;
  ck_ok(coarse_mesh_find_boundary(mesh, name, "test", &boundary));
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++)
    for (int sample = 0; sample < 16 && mesh->face_boundary[side / 6][side % 6] == boundary;
         sample++) {
      const int axis = side % 6 / 2;
      Vector3 point;
      point[axis] = side % 2;
      point[(axis + 1) % 3] = (sample & 3) / 3.0;
      point[(axis + 2) % 3] = (sample >> 2) / 3.0;
      coarse_mesh_map(mesh, side / 6, 1, &point, &point);
      ck_assert_double_eq_tol(function(point), value, 1e-13);
    }
}

static double axis_distance(const double *point) {
  return hypot(point[0], point[1]);
}

static double slanted_height(const double *point) {
  return point[2] - 0.5 * point[0];
}

START_TEST(cylinders_are_exact_and_slanted_ends_stay_flat) {
  const MappedGrid grid = {{2, 8, 2},
                           ring_with_slanted_ends,
                           .second_order = _i,
                           .closed = {false, true, false},
                           .scramble = 2};
  CoarseMesh *mesh;
  ck_ok(mapped_grid_create(&grid, &(CaseMesh){.shape_count = 2, .shapes = cylinders}, &mesh));
  check_boundary(mesh, "xmin", axis_distance, 1);
  check_boundary(mesh, "xmax", axis_distance, 2);
  check_boundary(mesh, "zmin", slanted_height, 0);
  check_boundary(mesh, "zmax", slanted_height, 1);
  ck_assert_double_le(widest_gap(mesh), 1e-13);
  ck_assert_double_eq_tol(total_volume(mesh), 3 * M_PI, 1e-6);
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(a_shape_may_cross_a_period) {
  const MappedGrid grid = {{1, 6, 1 + _i},
                           ring,
                           .periodic = {false, false, true},
                           .closed = {false, true, false},
                           .scramble = 4};
  CoarseMesh *mesh;
  ck_ok(mapped_grid_create(&grid, &(CaseMesh){.shape_count = 2, .shapes = cylinders}, &mesh));
  ck_assert_double_le(widest_gap(mesh), 1e-13);
  ck_assert_double_eq_tol(boundary_area(mesh, "xmax"), 4 * M_PI, 1e-6);
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(spheres_are_exact) {
  CoarseMesh *mesh;
  ck_ok(mapped_grid_create(&(MappedGrid){{1, 2, 2}, shell, .scramble = 9},
                           &(CaseMesh){.shape_count = 2, .shapes = spheres}, &mesh));
  check_boundary(mesh, "xmin", vector3_norm, 1);
  check_boundary(mesh, "xmax", vector3_norm, 2);
  ck_assert_double_eq_tol(total_volume(mesh), 4 * M_PI / 3 * (8 - 1) / 6, 1e-6);
  coarse_mesh_destroy(&mesh);
}
END_TEST

static void shell_slightly_off(double point[3]) {
  shell(point);
  point[0] *= 1 + 2e-5;
}

/* Only the middle face is on the shape. Four cells meet it with an edge, and four with a corner. */
START_TEST(cells_that_touch_with_an_edge_or_a_corner_follow) {
  HexMesh cells;
  hex_mesh_init(&cells);
  mapped_grid_add(&(MappedGrid){{1, 3, 3}, shell_slightly_off, .second_order = _i}, &cells);
  int32_t corners[4];
  for (size_t corner = 0; corner < 4; corner++)
    corners[corner] = ITEMS(Cell, cells.cells)[4].nodes[CORNER_PLACES[2 * corner]];
  list_reset(&cells.faces);
  hex_mesh_add_face(&cells, 0, corners);
  CoarseMesh *mesh;
  ck_ok(coarse_mesh_from_cells(&cells, &(CaseMesh){.shape_count = 1, .shapes = spheres}, &mesh));
  check_boundary(mesh, "xmin", vector3_norm, 1);
  ck_assert_double_le(widest_gap(mesh), 1e-13);
  coarse_mesh_destroy(&mesh);
  hex_mesh_reset(&cells);
}
END_TEST

START_TEST(shapes_that_do_not_fit_are_refused) {
  MappedGrid grid = {{1, 6, 1}, ring, .closed = {false, true, false}};
  CaseShape shape = cylinders[0];
  const CaseMesh settings = {.shape_count = 1, .shapes = &shape};
  CoarseMesh *mesh;
  shape.radius = 1.01;
  ck_refused(mapped_grid_create(&grid, &settings, &mesh),
             "is 1 from the axis, and the radius is 1.01");
  shape.boundary = "pipe";
  ck_refused(mapped_grid_create(&grid, &settings, &mesh), "no boundary 'pipe'");
  shape = cylinders[0];
  grid.counts[0] = 20;
  ck_refused(mapped_grid_create(&grid, &settings, &mesh), "too thin for that curve");
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, cylinders_are_exact_and_slanted_ends_stay_flat, 0, 2);
  tcase_add_loop_test(tests, a_shape_may_cross_a_period, 0, 2);
  tcase_add_test(tests, spheres_are_exact);
  tcase_add_loop_test(tests, cells_that_touch_with_an_edge_or_a_corner_follow, 0, 2);
  tcase_add_test(tests, shapes_that_do_not_fit_are_refused);
}
