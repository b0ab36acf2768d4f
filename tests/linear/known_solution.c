#include "known_solution.h"

#include "case/case_file.h"
#include "fem/operators.h"
#include "fem/parts.h"
#include "fem/space_create.h"
#include "forest/forest_create.h"
#include "geometry/coarse_mesh_create.h"
#include "support/suite.h"

double rough(const double point[3], double time, int component) {
  (void)time, (void)component;
  const double key = round(1e6 * (point[0] + 17.1 * point[1] + 311.3 * point[2]));
  return point[0] * (cos(3 * point[1] + point[2]) + 0.01 * test_random(0, (uint64_t)(int64_t)key));
}

static double on_first_face(const double point[3], double time, int component) {
  (void)time, (void)component;
  return point[0] == 0;
}

double *field_of(const Space *space, ExpressionFunction function) {
  Expression *expression;
  double *field;
  ck_ok(expression_wrap(function, 0, &expression));
  ck_ok(space_new_field(space, &field));
  ck_ok(space_interpolate(space, expression, 0, field));
  expression_destroy(&expression);
  return field;
}

static double *source_of(const Space *space, const double *exact) {
  double *b;
  ck_ok(space_new_field(space, &b));
  operator_apply_to(&space->levels[0], OPERATOR_STIFFNESS, exact, sweep_store, &b, NULL);
  return b;
}

/* From zero. With no outflow, the solution has a mean of zero. */
double *solve_for(const Space *space, const double *exact, bool has_outflow, StoppingRule rule,
                  SolveReport *report) {
  double *is_fixed = field_of(space, on_first_face), *b = source_of(space, exact), *found;
  PressureSolver *solver;
  ck_ok(space_new_field(space, &found));
  ck_ok(pressure_solver_create(space, has_outflow ? is_fixed : NULL, &solver));
  ck_ok(pressure_solve(solver, b, rule, found, report));
  if (!has_outflow)
    parts_remove_means(space, NULL, found);
  pressure_solver_destroy(&solver);
  free(is_fixed);
  free(b);
  return found;
}

void expect_equal(const Space *space, const double *first, const double *second) {
  double error = 0;
  for (int32_t i = 0; i < space->size; i++)
    error = isnan(first[i]) ? INFINITY : fmax(error, fabs(first[i] - second[i]));
  ck_assert_double_lt(error, 1e-6);
}

static double rough_along_x(const double point[3], double time, int component) {
  return rough((const double[3]){point[0], 0, 0}, time, component);
}

/* Noise across thin cells would swamp the residual, and hide all other errors. So it is scaled down
 * to the energy of that along x, which the meshes keep long. */
static double *known_solution(const Space *space) {
  double *exact = field_of(space, rough), *along = field_of(space, rough_along_x);
  for (int32_t i = 0; space->stretch > 10 && i < space->size; i++)
    exact[i] = along[i] + (exact[i] - along[i]) / space->stretch;
  free(along);
  return exact;
}

int count_iterations(const Space *space, bool has_outflow) {
  SolveReport report;
  double *exact = known_solution(space);
  double *found = solve_for(space, exact, has_outflow,
                            (StoppingRule){.relative = 1e-8, .reduction = 1}, &report);
  if (!has_outflow)
    parts_remove_means(space, NULL, exact);
  expect_equal(space, found, exact);
  free(exact);
  free(found);
  return report.iterations;
}

MeshedSpace meshed_space_create(const char *mesh, int cells) {
  char text[512];
  snprintf(text, sizeof text,
           "{constants: {n: %d}, mesh: %s, fluid: {viscosity: 1}, time: {end: 1}}", cells, mesh);
  Case *settings;
  TestSpace test;
  ck_ok(case_parse(text, "test.yaml", 0, NULL, &settings));
  ck_ok(coarse_mesh_create(PETSC_COMM_WORLD, &settings->mesh, &test.mesh));
  ck_ok(forest_create(PETSC_COMM_WORLD, test.mesh, settings, &test.forest));
  ck_ok(space_create(test.forest, &test.space));
  return (MeshedSpace){settings, test};
}

void meshed_space_destroy(MeshedSpace *meshed) {
  test_space_destroy(&meshed->test);
  case_destroy(&meshed->settings);
}

void expect_iterations(const char *mesh, int cells, int most) {
  MeshedSpace meshed = meshed_space_create(mesh, cells);
  for (int has_outflow = 0; has_outflow < 2; has_outflow++) {
    const int iterations = count_iterations(meshed.test.space, has_outflow);
    PetscPrintf(PETSC_COMM_WORLD, "%2d iterations: n = %d, %s\n", iterations, cells, mesh);
    ck_assert_int_le(iterations, most);
  }
  meshed_space_destroy(&meshed);
}

void expect_cycles(const char *mesh, int cells, int most) {
  ck_ok(PetscOptionsSetValue(NULL, "-pressure_pc_type", "mg"));
  expect_iterations(mesh, cells, most);
  ck_ok(PetscOptionsClearValue(NULL, "-pressure_pc_type"));
}
