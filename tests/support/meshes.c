#include "support/meshes.h"

#include "case/case_file.h"
#include "fem/space_create.h"
#include "forest/forest_adapt.h"
#include "forest/forest_create.h"
#include "formats/hex_mesh.h"
#include "geometry/cells/from_cells.h"
#include "geometry/coarse_mesh_create.h"
#include "support/suite.h"
#include <stdarg.h>

double test_random(uint64_t seed, uint64_t key) {
  uint64_t bits = (seed + 1) * 0x9e3779b97f4a7c15U + key;
  for (int round = 0; round < 3; round++)
    bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9U;
  return ldexp((double)(bits >> 11), -52) - 1;
}

void test_planes(int cells, double length, uint64_t seed, double *planes) {
  planes[0] = 0;
  for (int i = 0; i < cells; i++)
    planes[i + 1] = planes[i] + 1.5 + test_random(seed, (uint64_t)i);
  for (int i = 1; i <= cells; i++)
    planes[i] = length * (planes[i] / planes[cells]);
}

static CoarseMesh *create_curved_tree(bool is_extruded, const CaseMesh *settings) {
  HexMesh cells;
  int32_t nodes[27];
  hex_mesh_init(&cells);
  for (int i = 0; i < 27; i++) {
    const int at[3] = {i % 3, i / 3 % 3, i / 9};
    const double x = at[0] / 2.0, y = at[1] / 2.0, z = at[2] / 2.0;
    const double twist = is_extruded ? 0 : z;
    const Vector3 point = {x + 0.2 * y * y + 0.1 * y * twist, y + 0.15 * x * twist - 0.1 * x * x,
                           is_extruded ? 0.7 * z : z + 0.2 * x * y * z};
    nodes[i] = hex_mesh_add_node(&cells, point);
  }
  hex_mesh_add_cell(&cells, 27, nodes);
  CoarseMesh *mesh;
  ck_ok(coarse_mesh_from_cells(&cells, settings, &mesh));
  hex_mesh_reset(&cells);
  return mesh;
}

static void mark_two_leaves(const Forest *forest, unsigned seed, int round, int8_t *marks) {
  const int64_t count = forest->global_leaf_count;
  for (int pick = 0; pick < 2; pick++) {
    const int64_t leaf =
        (int64_t)(fabs(test_random(seed, 2 * round + pick)) * (double)count) % count -
        forest->first_leaf;
    if (leaf >= 0 && leaf < forest->leaf_count)
      marks[leaf] = 1;
  }
}

/* A hanging face across the layers would spoil the extrusion. */
static void mark_column(const Forest *forest, unsigned seed, int round, int8_t *marks) {
  for (int32_t i = 0; i < forest->leaf_count; i++) {
    const Leaf *leaf = &forest->leaves[i];
    marks[i] = 1;
    for (int axis = 0; axis < 2; axis++)
      if (leaf->position[axis] !=
          (int)ldexp(fabs(test_random(seed, 2 * round + axis)), leaf->level))
        marks[i] = 0;
  }
}

TestSpace test_space_create(MPI_Comm comm, TestShape shape, int block, int rounds, unsigned seed) {
  const bool wraps = shape == SHAPE_PERIODIC_BOX;
  Case settings = {.mesh = {.max = {1, 1.25, 0.75},
                            .cells = {1, 1, 1},
                            .periodic = {wraps, wraps, wraps},
                            .refine = __builtin_ctz((unsigned)block) + 1,
                            .degree = 1,
                            .block = block,
                            .place = "test"}};
  double planes[3][2 * MAX_BLOCK + 1];
  for (int axis = 0; axis < 3 && shape == SHAPE_GRADED; axis++) {
    settings.mesh.planes[axis] = planes[axis];
    test_planes(2 * block, settings.mesh.max[axis], seed + axis, planes[axis]);
  }
  TestSpace test;
  if (shape == SHAPE_BENT || shape == SHAPE_EXTRUDED)
    test.mesh = create_curved_tree(shape == SHAPE_EXTRUDED, &settings.mesh);
  else
    ck_ok(coarse_mesh_create(comm, &settings.mesh, &test.mesh));
  ck_ok(forest_create(comm, test.mesh, &settings, &test.forest));
  for (int round = 0; round < rounds; round++) {
    int8_t *marks = calloc((size_t)test.forest->leaf_count + 1, 1);
    (shape == SHAPE_EXTRUDED ? mark_column : mark_two_leaves)(test.forest, seed, round, marks);
    ck_ok(forest_refine(test.forest, marks));
    free(marks);
  }
  ck_ok(space_create(test.forest, &test.space));
  return test;
}

void test_space_destroy(TestSpace *test) {
  space_destroy(&test->space);
  forest_destroy(&test->forest);
  coarse_mesh_destroy(&test->mesh);
}

TestFlow test_flow_create(MPI_Comm comm, const char *format, ...) {
  char text[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  TestFlow test;
  Forest *forest;
  ck_ok(case_parse(text, "test.yaml", 0, NULL, &test.settings));
  ck_ok(coarse_mesh_create(comm, &test.settings->mesh, &test.mesh));
  ck_ok(forest_create(comm, test.mesh, test.settings, &forest));
  ck_ok(flow_create(test.settings, forest, &test.flow));
  ck_ok(flow_start(test.flow));
  return test;
}

void test_flow_run(const TestFlow *test) {
  while (flow_status(test->flow)->time < test->settings->time.end)
    ck_ok(flow_advance(test->flow, test->settings->time.end));
}

void test_flow_destroy(TestFlow *test) {
  flow_destroy(&test->flow);
  coarse_mesh_destroy(&test->mesh);
  case_destroy(&test->settings);
}

double test_flow_nodal_error(const TestFlow *test, int component) {
  const Space *space = flow_space(test->flow);
  double *exact, error = 0;
  ck_ok(space_new_field(space, &exact));
  ck_ok(space_interpolate(space, test->settings->exact.velocity[component],
                          flow_status(test->flow)->time, exact));
  for (int32_t i = 0; i < space->size; i++)
    if (space->owned_mass[i] > 0)
      error = fmax(error, fabs(flow_velocity(test->flow, component)[i] - exact[i]));
  free(exact);
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  return error;
}

double test_flow_flux(const TestFlow *test, const char *name) {
  double fluxes[16];
  int patch;
  ck_assert_int_le(flow_patch_count(test->flow), 16);
  ck_ok(flow_find_patch(test->flow, name, "test", &patch));
  ck_ok(flow_fluxes(test->flow, fluxes));
  return fluxes[patch];
}

const char *const TEST_SCHEMES[] = {"scheme: explicit-star", "scheme: imex", "scheme: explicit",
                                    "scheme: implicit", "order: 1, convection: divergence"};

static const char *shipped_mesh(const char *name, const char *shapes) {
  static char text[2048];
  ck_assert_msg(getenv("OCTAFLOW_SOURCE"), "OCTAFLOW_SOURCE must name the top of the source");
  snprintf(text, sizeof text, "file: '%s/meshes/%s', shapes: [%s]", getenv("OCTAFLOW_SOURCE"), name,
           shapes);
  return text;
}

const char *test_pipe_mesh(void) {
  return shipped_mesh(
      "pipe.msh", "{boundary: wall, cylinder: {centre: [0, 0, 0], axis: [1, 0, 0], radius: 0.5}}");
}

const char *test_annulus_mesh(void) {
  return shipped_mesh(
      "annulus.msh",
      "{boundary: inner, cylinder: {centre: [0, 0, 0], axis: [0, 0, 1], radius: 1}},"
      "{boundary: outer, cylinder: {centre: [0, 0, 0], axis: [0, 0, 1], radius: 2}}");
}
