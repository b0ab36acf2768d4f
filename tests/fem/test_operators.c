/* The block kernels against the reference matrices, on random forests with hanging nodes. */
#include "fem/assembly.h"
#include "fem/operators.h"
#include "fem/reference.h"
#include "support/meshes.h"
#include "support/suite.h"

static const double VISCOSITY = 0.03;

typedef struct {
  TestSpace test;
  Reference reference;
  Vec inputs[3], expected, work[2]; /* broken */
  double *fields[3], *results[3];
} Bench;

static void set_up(Bench *bench, TestShape shape, int block, unsigned seed) {
  bench->test = test_space_create(PETSC_COMM_WORLD, shape, block, block > 4 ? 1 : 2, seed);
  const Space *space = bench->test.space;
  bench->reference = reference_create(space->forest, shape == SHAPE_PERIODIC_BOX);
  for (int32_t i = 0; i < space->batches.count; i++) {
    ck_assert((space->batches.items[i].prism != NULL) == (shape == SHAPE_EXTRUDED && block >= 4));
    ck_assert(space->batches.items[i].is_graded == (shape == SHAPE_GRADED));
  }
  Vec real;
  ck_ok(MatCreateVecs(bench->reference.spread, &real, &bench->expected));
  PetscInt count;
  VecGetSize(real, &count);
  ck_assert_int_eq(count, space->global_node_count);
  ck_assert(bench->reference.hanging_faces > 0 && bench->reference.hanging_edges > 0);
  for (int l = 0; l < 3; l++) {
    for (PetscInt i = 0; i < count; i++)
      VecSetValue(real, i, test_random(seed + l, (uint64_t)i), INSERT_VALUES);
    ck_ok(VecDuplicate(bench->expected, &bench->inputs[l]));
    ck_ok(MatMult(bench->reference.spread, real, bench->inputs[l]));
    ck_ok(space_new_field(space, &bench->fields[l]));
    ck_ok(space_new_field(space, &bench->results[l]));
    const double *values;
    VecGetArrayRead(bench->inputs[l], &values);
    for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
      space_write_leaf(space, bench->fields[l], leaf,
                       values + (space->forest->first_leaf + leaf) * space->leaf_nodes);
    VecRestoreArrayRead(bench->inputs[l], &values);
  }
  space_share(space, 3, bench->fields);
  for (int i = 0; i < 2; i++)
    ck_ok(VecDuplicate(bench->expected, &bench->work[i]));
  VecDestroy(&real);
}

static void tear_down(Bench *bench) {
  for (int l = 0; l < 3; l++) {
    VecDestroy(&bench->inputs[l]);
    free(bench->fields[l]);
    free(bench->results[l]);
  }
  VecDestroy(&bench->expected);
  VecDestroy(&bench->work[0]);
  VecDestroy(&bench->work[1]);
  reference_destroy(&bench->reference);
  test_space_destroy(&bench->test);
}

static void apply(Bench *bench, Operator which, void *context) {
  operator_apply(&bench->test.space->levels[0], which,
                 (Sweep){.inputs = {bench->fields[0], bench->fields[1], bench->fields[2]},
                         .kernel_context = context,
                         .finish = sweep_store,
                         .finish_context = bench->results});
}

/* Sums `expected` over the leaves, and compares the result with it on each leaf of this rank. */
static void compare(Bench *bench, const double *result, double tolerance, const char *what) {
  const Space *space = bench->test.space;
  Vec real;
  double scale, worst = 0, values[(MAX_BLOCK + 1) * (MAX_BLOCK + 1) * (MAX_BLOCK + 1)];
  const double *expected;
  ck_ok(MatCreateVecs(bench->reference.spread, &real, NULL));
  ck_ok(MatMultTranspose(bench->reference.spread, bench->expected, real));
  ck_ok(MatMult(bench->reference.spread, real, bench->work[0]));
  VecNorm(real, NORM_INFINITY, &scale);
  VecGetArrayRead(bench->work[0], &expected);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_read_leaf(space, result, leaf, values);
    const double *wanted = expected + (space->forest->first_leaf + leaf) * space->leaf_nodes;
    for (int node = 0; node < space->leaf_nodes; node++)
      worst = isnan(values[node]) ? INFINITY : fmax(worst, fabs(values[node] - wanted[node]));
  }
  VecRestoreArrayRead(bench->work[0], &expected);
  VecDestroy(&real);
  ck_assert_msg(worst < tolerance * scale, "%s, block %d: off by %g of %g", what, space->block,
                worst, scale);
}

static void check_linear_operators(Bench *bench) {
  const Reference *reference = &bench->reference;
  VecCopy(reference->mass, bench->expected);
  apply(bench, OPERATOR_MASS, NULL);
  compare(bench, bench->results[0], 1e-12, "mass");

  MatMult(reference->stiffness, bench->inputs[0], bench->expected);
  apply(bench, OPERATOR_STIFFNESS, NULL);
  compare(bench, bench->results[0], 1e-12, "stiffness");
  apply(bench, OPERATOR_ROUGH_STIFFNESS, NULL);
  compare(bench, bench->results[0], 1e-6, "single-precision stencil");

  apply(bench, OPERATOR_GRADIENT, NULL);
  for (int j = 0; j < 3; j++) {
    MatMult(reference->derivative[j], bench->inputs[0], bench->expected);
    compare(bench, bench->results[j], 1e-12, "gradient");
  }
  VecZeroEntries(bench->expected);
  for (int j = 0; j < 3; j++)
    MatMultTransposeAdd(reference->derivative[j], bench->inputs[j], bench->expected,
                        bench->expected);
  apply(bench, OPERATOR_DIVERGENCE, NULL);
  compare(bench, bench->results[0], 1e-12, "divergence");
}

static void expect_momentum(Bench *bench, ConvectionForm form, int l) {
  const Reference *reference = &bench->reference;
  Vec *u = bench->inputs, *work = bench->work;
  MatMult(reference->stiffness, u[l], bench->expected);
  VecScale(bench->expected, VISCOSITY);
  if (form == FORM_QUADRATURE)
    reference_add_convection(reference, u, l, bench->expected);
  for (int j = 0; form != FORM_QUADRATURE && j < 3; j++) {
    VecPointwiseMult(work[0], u[j], u[l]);
    MatMultTranspose(reference->derivative[j], work[0], work[1]);
    VecAXPY(bench->expected, form == FORM_SKEW ? -0.5 : -1, work[1]);
    MatMult(reference->derivative[j], u[l], work[0]);
    VecPointwiseMult(work[1], u[j], work[0]);
    VecAXPY(bench->expected, form == FORM_SKEW ? 0.5 : 0, work[1]);
  }
}

static void check_momentum(Bench *bench) {
  for (ConvectionForm form = FORM_SKEW; form <= FORM_QUADRATURE; form++) {
    apply(bench, OPERATOR_MOMENTUM, &(MomentumTerms){.form = form, .viscosity = VISCOSITY});
    for (int l = 0; l < 3; l++) {
      expect_momentum(bench, form, l);
      compare(bench, bench->results[l], 1e-12, "momentum");
    }
  }
}

static void check_transport_matrix(Bench *bench) {
  const Space *space = bench->test.space;
  Assembly assembly;
  Vec x, product;
  ck_ok(assembly_create(space, 0, NULL, &assembly));
  ck_ok(assembly_set_transport(&assembly, VISCOSITY, bench->fields, NULL));
  memcpy(bench->results[1], bench->fields[2], sizeof(double) * space->size);
  level_clear_ghosts(&space->levels[0], bench->results[1]);
  VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE, bench->results[1], &x);
  VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE, bench->results[0], &product);
  ck_ok(MatMult(assembly.matrix, x, product));
  space_share(space, 1, bench->results);
  expect_momentum(bench, FORM_QUADRATURE, 2);
  compare(bench, bench->results[0], 1e-12, "transport matrix");
  VecDestroy(&x);
  VecDestroy(&product);
  assembly_destroy(&assembly);
}

static void check_skew_form_makes_no_energy(Bench *bench) {
  const Space *space = bench->test.space;
  apply(bench, OPERATOR_MOMENTUM, &(MomentumTerms){.form = FORM_SKEW, .viscosity = 0});
  double sums[2] = {0, 0};
  for (int l = 0; l < 3; l++) {
    level_clear_ghosts(&space->levels[0], bench->results[l]);
    for (int32_t i = 0; i < space->size; i++) {
      sums[0] += bench->fields[l][i] * bench->results[l][i];
      sums[1] += fabs(bench->fields[l][i] * bench->results[l][i]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, space->comm);
  ck_assert_double_lt(fabs(sums[0]), 1e-14 * sums[1]);
}

START_TEST(kernels_match_the_reference) {
  const TestShape shape = (TestShape)(_i % TEST_SHAPES);
  const int block = 1 << _i / TEST_SHAPES;
  for (unsigned seed = 0; seed < (block > 4 || !getenv("OCTAFLOW_LONG") ? 1 : 3); seed++) {
    Bench bench;
    set_up(&bench, shape, block, 100 * (unsigned)_i + 10 * seed);
    check_linear_operators(&bench);
    check_momentum(&bench);
    check_skew_form_makes_no_energy(&bench);
    if (block <= 8)
      check_transport_matrix(&bench);
    tear_down(&bench);
  }
}
END_TEST

void add_tests(TCase *tests) {
  const int widest = (MAX_LEVELS - 1) * TEST_SHAPES;
  tcase_add_loop_test(tests, kernels_match_the_reference, 0, widest);
  tcase_add_loop_test(large_tests(), kernels_match_the_reference, widest,
                      widest + (getenv("OCTAFLOW_LONG") ? SHAPE_EXTRUDED : 1));
  tcase_add_loop_test(large_tests(), kernels_match_the_reference, widest + SHAPE_EXTRUDED,
                      widest + TEST_SHAPES);
}
