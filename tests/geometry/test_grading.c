/* Graded boxes: where their cells lie, and flows that they must hold exactly. */
#include "case/case_file.h"
#include "geometry/coarse_mesh_create.h"
#include "support/meshes.h"
#include "support/suite.h"

enum { CELLS = 12 };

#define REST "fluid: {viscosity: 1}\ntime: {end: 1}\n"

static CoarseMesh *create_mesh(const char *grading, int refine) {
  char text[512];
  snprintf(text, sizeof text,
           "mesh: {refine: %d, box: {cells: [4, %d, 4], min: [0, -1, 0], max: [1, 2, 1],"
           " grading: {y: %s}}}\nconstants: {a: 3}\n" REST,
           refine, CELLS >> refine, grading);
  Case *settings;
  CoarseMesh *mesh;
  ck_ok(case_parse(text, "test.yaml", 0, NULL, &settings));
  ck_ok(coarse_mesh_create(PETSC_COMM_WORLD, &settings->mesh, &mesh));
  case_destroy(&settings);
  return mesh;
}

static void find_planes(const char *grading, int refine, double planes[CELLS + 1]) {
  CoarseMesh *mesh = create_mesh(grading, refine);
  const int cells = 1 << mesh->depth;
  memset(planes, 0, (CELLS + 1) * sizeof *planes);
  for (int32_t tree = 0, first = 0; first < CELLS; first += cells) {
    for (int i = 0; i <= cells; i++) {
      Vector3 point = {0, (double)i / cells, 0};
      coarse_mesh_map(mesh, tree, 1, &point, &point);
      ck_assert(i > 0 || first == 0 || point[1] == planes[first]);
      planes[first + i] = point[1];
    }
    tree = mesh->connectivity.tree_to_tree[6 * tree + 3];
  }
  ck_assert(planes[0] == -1 && planes[CELLS] == 2);
  coarse_mesh_destroy(&mesh);
}

START_TEST(widths_are_a_geometric_series) {
  double planes[3][CELLS + 1];
  find_planes("{ratio: 2048, towards: min}", _i, planes[0]);
  find_planes("{ratio: 2048, towards: max}", _i, planes[1]);
  find_planes("{ratio: 32, towards: both}", _i, planes[2]);
  for (int i = 0; i < CELLS; i++) {
    const int from_max = CELLS - 1 - i;
    const double expected[3] = {ldexp(3, i) / 4095, ldexp(3, from_max) / 4095,
                                ldexp(3, PetscMin(i, from_max)) / 126};
    for (int kind = 0; kind < 3; kind++)
      ck_assert_double_eq_tol(planes[kind][i + 1] - planes[kind][i], expected[kind], 1e-14);
  }
}
END_TEST

START_TEST(a_function_is_scaled_to_the_box) {
  double planes[CELLS + 1];
  find_planes("sinh(a*(s - 0.3))", _i, planes);
  for (int i = 0; i <= CELLS; i++)
    ck_assert_double_eq_tol(
        planes[i], -1 + 3 * (sinh(3.0 * i / CELLS - 0.9) + sinh(0.9)) / (sinh(2.1) + sinh(0.9)),
        1e-14);
}
END_TEST

static uint64_t fingerprint(const char *grading) {
  CoarseMesh *mesh = create_mesh(grading, 0);
  const uint64_t result = coarse_mesh_fingerprint(mesh);
  coarse_mesh_destroy(&mesh);
  return result;
}

/* The second pair has the same trees, and differs only inside them. */
START_TEST(the_fingerprint_sees_the_grading) {
  ck_assert(fingerprint("null") == fingerprint("{ratio: 1, towards: both}"));
  ck_assert(fingerprint("s + 0.01*sin(6*pi*s)") != fingerprint("s + 0.011*sin(6*pi*s)"));
  ck_assert(fingerprint("s^2") == fingerprint("7*s*s + 1"));
}
END_TEST

#define GRADED_WITH_REGION                                                                         \
  "mesh:\n  degree: %d\n  block: %d\n  regions: [{where: 'x < 0.3 && y < 0.2 && z > 0.5'}]\n"      \
  "  box:\n    cells: [%d, %d, %d]\n    periodic: [%s]\n    grading: {x: 'exp(2*s)',"              \
  " y: {ratio: 9, towards: min}, z: {ratio: 3, towards: both}}\n"

static TestFlow create_flow(int degree, const char *periodic, const char *rest) {
  const int cells = degree == 1 ? 8 : 4;
  return test_flow_create(PETSC_COMM_WORLD, GRADED_WITH_REGION "%s", degree, cells / 2, cells,
                          cells, cells, periodic, rest);
}

START_TEST(a_uniform_flow_stays_uniform) {
  TestFlow test = create_flow(1 << _i, "x, y, z",
                              "fluid: {viscosity: 1e-3}\ntime: {end: 0.005}\n"
                              "initial: {velocity: [1, -2, 0.5]}\n"
                              "exact: {velocity: [1, -2, 0.5]}\n");
  ck_assert_double_eq_tol(flow_space(test.flow)->volume, 1, 1e-12);
  test_flow_run(&test);
  for (int l = 0; l < 3; l++)
    ck_assert_double_lt(test_flow_nodal_error(&test, l), 1e-11);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(an_inlet_gets_the_flux_of_its_profile) {
  TestFlow test =
      create_flow(1, "",
                  "fluid: {viscosity: 0.01}\ntime: {end: 1e-3}\n"
                  "boundaries:\n  xmin: {type: velocity, velocity: [36*y*(1-y)*z*(1-z), 0, 0]}\n"
                  "  xmax: {type: outflow}\n  default: {type: wall}\n");
  test_flow_run(&test);
  ck_assert_double_eq_tol(test_flow_flux(&test, "xmin"), -1, 1e-8);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, widths_are_a_geometric_series, 0, 3);
  tcase_add_loop_test(tests, a_function_is_scaled_to_the_box, 0, 2);
  tcase_add_test(tests, the_fingerprint_sees_the_grading);
  tcase_add_loop_test(tests, a_uniform_flow_stays_uniform, 0, 3);
  tcase_add_test(tests, an_inlet_gets_the_flux_of_its_profile);
}
