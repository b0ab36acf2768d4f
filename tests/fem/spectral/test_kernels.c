/* The kernels of degree 2 and above, and the damping, against the textbook's loops. */
#include "fem/operators.h"
#include "fem/spectral/textbook.h"
#include "support/suite.h"

static const double VISCOSITY = 0.03, DAMPING = 0.7, PENALTY = 0.25;

/* What single-precision coefficients may cost, and what double ones may. */
static const double ROUGH = 2e-6, EXACT = 1e-11;

typedef struct {
  GridKind kind;
  TestSpace test;
  Textbook book;
  double *inputs[3]; /* broken */
  Vec broken, real;
  double *fields[3], *results[3];
} Bench;

static void set_up(Bench *bench, GridKind kind, int degree, int cells) {
  bench->kind = kind;
  bench->test = grid_space_create(kind, degree, cells, degree * cells < 8);
  const Space *space = bench->test.space;
  bench->book = textbook_create(space->forest, grid_of_kind(kind));
  ck_assert(bench->book.has_turned_trees == (kind == GRID_BENT || kind == GRID_PERIODIC_BENT));
  ck_ok(MatCreateVecs(bench->book.spread, &bench->real, &bench->broken));
  for (int l = 0; l < 3; l++) {
    for (PetscInt i = 0; i < bench->book.size; i++)
      VecSetValue(bench->real, i, test_random(l, (uint64_t)i), INSERT_VALUES);
    bench->inputs[l] = calloc((size_t)bench->book.size, sizeof(double));
    VecPlaceArray(bench->broken, bench->inputs[l]);
    ck_ok(MatMult(bench->book.spread, bench->real, bench->broken));
    VecResetArray(bench->broken);
    ck_ok(space_new_field(space, &bench->fields[l]));
    ck_ok(space_new_field(space, &bench->results[l]));
    for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
      space_write_leaf(space, bench->fields[l], leaf,
                       bench->inputs[l] + (space->forest->first_leaf + leaf) * space->leaf_nodes);
  }
  space_share(space, 3, bench->fields);
}

static void tear_down(Bench *bench) {
  for (int l = 0; l < 3; l++) {
    free(bench->inputs[l]);
    free(bench->fields[l]);
    free(bench->results[l]);
  }
  VecDestroy(&bench->broken);
  VecDestroy(&bench->real);
  textbook_destroy(&bench->book);
  test_space_destroy(&bench->test);
}

static void apply(Bench *bench, Operator which, void *context) {
  operator_apply(&bench->test.space->levels[0], which,
                 (Sweep){.inputs = {bench->fields[0], bench->fields[1], bench->fields[2]},
                         .kernel_context = context,
                         .finish = sweep_store,
                         .finish_context = bench->results});
}

/* Compares one component of the results with the form of that component of the inputs, or of the
 * first. */
static void expect(Bench *bench, WeakForm form, int input, int result, double tolerance,
                   const char *what) {
  const Space *space = bench->test.space;
  double scale, worst = 0, *expected, values[(MAX_BLOCK + 1) * (MAX_BLOCK + 1) * (MAX_BLOCK + 1)];
  VecGetArray(bench->broken, &expected);
  textbook_apply(&bench->book, form, bench->inputs[input], bench->inputs, expected);
  VecRestoreArray(bench->broken, &expected);
  ck_ok(MatMultTranspose(bench->book.spread, bench->broken, bench->real));
  ck_ok(MatMult(bench->book.spread, bench->real, bench->broken));
  VecNorm(bench->real, NORM_INFINITY, &scale);
  VecGetArray(bench->broken, &expected);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_read_leaf(space, bench->results[result], leaf, values);
    const double *wanted = expected + (space->forest->first_leaf + leaf) * space->leaf_nodes;
    for (int node = 0; node < space->leaf_nodes; node++)
      worst = isnan(values[node]) ? INFINITY : fmax(worst, fabs(values[node] - wanted[node]));
  }
  VecRestoreArray(bench->broken, &expected);
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  ck_assert_msg(worst < tolerance * scale, "%s, grid %d, degree %d, block %d: off by %g of %g",
                what, bench->kind, space->forest->degree, space->block, worst, scale);
}

static void check_nodes(const Bench *bench) {
  const Space *space = bench->test.space;
  int64_t counts[3] = {0};
  double worst = 0;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    counts[0] += space->batches.hanging[leaf].faces != 0;
    counts[1] += space->batches.hanging[leaf].edges != 0;
    for (int node = 0; node < space->leaf_nodes; node++) {
      const double *expected =
          bench->book.points[(space->forest->first_leaf + leaf) * space->leaf_nodes + node];
      Vector3 point;
      space_node_point(space, leaf, node, point);
      for (int j = 0; j < 3; j++)
        worst = fmax(worst, fabs(point[j] - expected[j]));
    }
  }
  for (int32_t i = 0; i < space->size; i++)
    counts[2] += space->owned_mass[i] > 0;
  MPI_Allreduce(MPI_IN_PLACE, counts, 3, MPI_INT64_T, MPI_SUM, space->comm);
  ck_assert(counts[0] > 0 && counts[1] > 0);
  ck_assert_msg(counts[2] == space->global_node_count, "a node's mass is not positive");
  ck_assert_double_lt(worst, 1e-13);
}

static void check_linear_operators(Bench *bench) {
  apply(bench, OPERATOR_MASS, NULL);
  expect(bench, (WeakForm){.mass = 1}, 0, 0, EXACT, "mass");
  apply(bench, OPERATOR_VISCOUS, NULL);
  expect(bench, (WeakForm){.stiffness = 1}, 0, 0, ROUGH, "viscous");
  apply(bench, OPERATOR_DIVERGENCE, NULL);
  expect(bench, (WeakForm){.divergence = 1}, 0, 0, EXACT, "divergence");
  apply(bench, OPERATOR_GRADIENT, NULL);
  for (int j = 0; j < 3; j++)
    expect(bench, (WeakForm){.gradient = {j == 0, j == 1, j == 2}}, 0, j, EXACT, "gradient");

  /* test_identities.c has the penalty on curved elements. */
  const WeakForm stiffness = {.stiffness = 1, .penalty = bench->book.degree > 2 ? PENALTY : 0};
  if (stiffness.penalty > 0 && bench->kind > GRID_PERIODIC_BOX && bench->kind != GRID_GRADED)
    return;
  apply(bench, OPERATOR_STIFFNESS, NULL);
  expect(bench, stiffness, 0, 0, EXACT, "stiffness");
  apply(bench, OPERATOR_ROUGH_STIFFNESS, NULL);
  expect(bench, stiffness, 0, 0, ROUGH, "rough stiffness");
}

static void check_momentum(Bench *bench) {
  for (ConvectionForm kind = FORM_SKEW; kind <= FORM_DIVERGENCE; kind++) {
    const double advection = kind == FORM_SKEW ? 0.5 : 0;
    const WeakForm form = {
        .stiffness = VISCOSITY, .advection = advection, .flux = 1 - advection, .damping = DAMPING};
    apply(bench, OPERATOR_MOMENTUM,
          &(MomentumTerms){.form = kind, .viscosity = VISCOSITY, .damping = DAMPING});
    for (int l = 0; l < 3; l++)
      expect(bench, form, l, l, EXACT, "momentum");
  }
}

START_TEST(kernels_match_the_textbook) {
  const struct LeafKind leaf = LEAF_KIND[_i / GRID_KINDS];
  Bench bench;
  set_up(&bench, (GridKind)(_i % GRID_KINDS), leaf.degree, leaf.cells);
  check_nodes(&bench);
  check_linear_operators(&bench);
  check_momentum(&bench);
  tear_down(&bench);
}
END_TEST

START_TEST(graded_kernels_match_the_textbook) {
  static const struct LeafKind LEAVES[] = {{2, 2}, {4, 2}, {2, 4}, {4, 4}, {8, 2}};
  Bench bench;
  set_up(&bench, GRID_GRADED, LEAVES[_i].degree, LEAVES[_i].cells);
  for (int32_t i = 0; i < bench.test.space->batches.count; i++)
    ck_assert(bench.test.space->batches.items[i].is_graded);
  check_nodes(&bench);
  check_linear_operators(&bench);
  check_momentum(&bench);
  tear_down(&bench);
}
END_TEST

START_TEST(degree_1_damps_pairs_of_cells) {
  Bench bench;
  set_up(&bench, (GridKind)(_i % GRID_KINDS), 1, 2 << _i / GRID_KINDS);
  check_nodes(&bench);
  apply(&bench, OPERATOR_DAMPING, &(MomentumTerms){.form = FORM_NONE, .damping = DAMPING});
  for (int l = 0; l < 3; l++)
    expect(&bench, (WeakForm){.damping = DAMPING}, l, l, EXACT, "damping");
  tear_down(&bench);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, kernels_match_the_textbook, LEAF_KINDS * GRID_KINDS,
                    SMALL_LEAF_KINDS * GRID_KINDS, 7);
  add_sampled_tests(tests, graded_kernels_match_the_textbook, 5, 2, 1);
  add_sampled_tests(tests, degree_1_damps_pairs_of_cells, 4 * GRID_KINDS, 2 * GRID_KINDS, 3);
}
