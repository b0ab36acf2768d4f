/* The eddy viscosity's kernels, at every degree and on leaves of every shape, with hanging nodes.
 */
#include "fem/eddy/eddy.h"
#include "fem/operators.h"
#include "support/grid_spaces.h"
#include "support/suite.h"

static const struct LeafKind LEAVES[] = {{1, 1}, {1, 4}, {2, 2}, {4, 1}, {8, 1}};
static const GridKind KINDS[] = {GRID_BOX, GRID_GRADED, GRID_BENT, GRID_EXTRUDED};
enum { SHAPES = 4, BOX_SHAPES = 2, CASES = SHAPES * sizeof LEAVES / sizeof *LEAVES };

typedef const double Matrix[3][3];
static Matrix GRADIENT = {{0.3, -1.1, 0.4}, {0.7, 0.2, 0.9}, {-0.5, 0.6, -0.8}};
static Matrix OTHER = {{1, 2, 0}, {0, -1, 3}, {1, 1, 2}};
static Matrix ROTATION = {{0, 1, -2}, {-1, 0, 3}, {2, -3, 0}};

typedef struct {
  TestSpace test;
  const Level *level;
  Eddy eddy;
  double *velocity[3], *forces[3]; /* the second in owned form */
} Fixture;

static Fixture create(int index) {
  const struct LeafKind leaf = LEAVES[index / SHAPES];
  Fixture fixture = {.test =
                         grid_space_create(KINDS[index % SHAPES], leaf.degree, leaf.cells, false)};
  fixture.level = &fixture.test.space->levels[0];
  const CaseTurbulence settings = {(index + index / SHAPES) % 2 ? MODEL_WALE : MODEL_VREMAN, 0.3,
                                   1};
  ck_ok(eddy_create(fixture.test.space, &settings, &fixture.eddy));
  return fixture;
}

static void destroy(Fixture *fixture) {
  for (int l = 0; l < 3; l++) {
    free(fixture->velocity[l]);
    free(fixture->forces[l]);
  }
  eddy_destroy(&fixture->eddy);
  test_space_destroy(&fixture->test);
}

static const double *slope;

static double linear(const Vector3 point) {
  return vector3_dot(slope, point) + 1;
}

static double *linear_field(const Fixture *fixture, const double row[3]) {
  slope = row;
  return level_field_of(fixture->test.space, fixture->level, linear);
}

/* The momentum operator with the model, less that without. */
static void find_forces(Fixture *fixture) {
  double *plain[3];
  for (int l = 0; l < 3; l++) {
    ck_ok(level_new_field(fixture->level, &plain[l]));
    ck_ok(level_new_field(fixture->level, &fixture->forces[l]));
  }
  EddyStress stress = {.eddy = &fixture->eddy};
  for (int with = 0; with < 2; with++)
    operator_apply(
        fixture->level, OPERATOR_MOMENTUM,
        (Sweep){.inputs = {fixture->velocity[0], fixture->velocity[1], fixture->velocity[2]},
                .kernel_context = &(MomentumTerms){.eddy = with ? &stress : NULL},
                .finish = sweep_store,
                .finish_context = with ? fixture->forces : plain});
  for (int l = 0; l < 3; l++) {
    for (int32_t i = 0; i < fixture->level->size; i++)
      fixture->forces[l][i] -= plain[l][i];
    level_clear_ghosts(fixture->level, fixture->forces[l]);
    free(plain[l]);
  }
}

static double work_on(const Fixture *fixture, Matrix gradient) {
  double work = 0;
  for (int l = 0; l < 3; l++) {
    double *field = linear_field(fixture, gradient[l]);
    work += level_dot(fixture->level, fixture->forces[l], field);
    free(field);
  }
  return work;
}

START_TEST(a_linear_flow_has_the_symmetric_stress_without_its_trace) {
  Fixture fixture = create(_i);
  for (int l = 0; l < 3; l++)
    fixture.velocity[l] = linear_field(&fixture, GRADIENT[l]);
  find_forces(&fixture);
  double *viscosity, expected = 0;
  ck_ok(level_new_field(fixture.level, &viscosity));
  eddy_fill_field(fixture.test.space, &fixture.eddy, viscosity);
  const double integral = level_dot(fixture.level, fixture.test.space->owned_mass, viscosity);
  const double trace = GRADIENT[0][0] + GRADIENT[1][1] + GRADIENT[2][2];
  for (int l = 0; l < 3; l++)
    for (int j = 0; j < 3; j++)
      expected +=
          integral * (GRADIENT[l][j] + GRADIENT[j][l] - (l == j) * 2 * trace / 3) * OTHER[l][j];
  ck_assert_double_gt(integral, 0);
  ck_assert_double_eq_tol(work_on(&fixture, OTHER), expected, 1e-6 * fabs(expected));
  free(viscosity);
  destroy(&fixture);
}
END_TEST

START_TEST(any_flow_loses_energy_and_keeps_its_momenta) {
  Fixture fixture = create(_i);
  for (int l = 0; l < 3; l++)
    fixture.velocity[l] = level_random_field(fixture.level, 1 + l);
  level_fill_ghosts(fixture.level, 3, fixture.velocity);
  find_forces(&fixture);
  double loss = 0;
  for (int l = 0; l < 3; l++)
    loss += level_dot(fixture.level, fixture.forces[l], fixture.velocity[l]);
  ck_assert_double_gt(loss, 0);
  ck_assert_double_eq_tol(work_on(&fixture, ROTATION), 0, 1e-11 * loss);
  destroy(&fixture);
}
END_TEST

/* A curved cell of degree 1 has another quadrature, and so only about the same matrix. */
START_TEST(a_uniform_viscosity_diffuses_like_the_stiffness_matrix) {
  Fixture fixture = create(_i);
  const Space *space = fixture.test.space;
  for (int32_t i = 0; i < space->batches.count * fixture.eddy.elements * fixture.eddy.points; i++)
    fixture.eddy.viscosities[i] = lanes_narrow(lanes_of(1));
  double *field = fixture.velocity[0] = level_random_field(fixture.level, 1), energies[2];
  level_fill_ghosts(fixture.level, 1, &field);
  for (int i = 0; i < 2; i++) {
    ck_ok(level_new_field(fixture.level, &fixture.forces[i]));
    if (i == 0)
      eddy_diffuse(space, &fixture.eddy, field, sweep_store, &fixture.forces[i]);
    else
      operator_apply_to(fixture.level, OPERATOR_VISCOUS, field, sweep_store, &fixture.forces[i],
                        NULL);
    level_clear_ghosts(fixture.level, fixture.forces[i]);
    energies[i] = level_dot(fixture.level, fixture.forces[i], field);
  }
  const double tolerance = _i % SHAPES < BOX_SHAPES    ? 1e-12
                           : space->forest->degree > 1 ? 1e-3
                                                       : 0.03;
  ck_assert_double_eq_tol(energies[0], energies[1], tolerance * energies[1]);
  destroy(&fixture);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, a_linear_flow_has_the_symmetric_stress_without_its_trace, CASES, CASES,
                    3);
  add_sampled_tests(tests, any_flow_loses_energy_and_keeps_its_momenta, CASES, CASES - SHAPES, 5);
  add_sampled_tests(tests, a_uniform_viscosity_diffuses_like_the_stiffness_matrix, CASES,
                    CASES - SHAPES, 3);
}
