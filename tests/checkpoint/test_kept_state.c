/* The state that the kept checkpoint of each format loads, before any step is taken. */
#include "case/case_file.h"
#include "checkpoint/checkpoint.h"
#include "geometry/coarse_mesh_create.h"
#include "support/suite.h"

static Case *settings;
static CoarseMesh *mesh;
static Checkpoint checkpoint;
static Flow *flow;
static FlowState state;

static Path kept(const char *name) {
  ck_assert_msg(getenv("OCTAFLOW_SOURCE"), "OCTAFLOW_SOURCE is not set");
  return path_format("%s/tests/checkpoint/kept/%s", getenv("OCTAFLOW_SOURCE"), name);
}

static void create_flow(int format) {
  Forest *forest;
  ck_ok(case_read(PETSC_COMM_WORLD, kept("channel.yaml").text, 0, NULL, &settings));
  ck_ok(coarse_mesh_create(PETSC_COMM_WORLD, &settings->mesh, &mesh));
  ck_ok(checkpoint_open(PETSC_COMM_WORLD, kept(path_format("format-%d.h5", format).text).text,
                        &checkpoint));
  ck_ok(checkpoint_read_forest(&checkpoint, mesh, settings, &forest));
  ck_ok(flow_create(settings, forest, &flow));
  flow_state(flow, &state);
}

static void destroy_flow(void) {
  flow_destroy(&flow);
  checkpoint_close(&checkpoint);
  coarse_mesh_destroy(&mesh);
  case_destroy(&settings);
}

static const double *loaded_field(const char *name) {
  for (int index = 0; index < state.field_count; index++)
    if (strcmp(state.fields[index].name, name) == 0)
      return state.fields[index].values;
  ck_abort_msg("the state has no place for %s", name);
  return NULL;
}

static const FlowStateValue *loaded_value(const char *name) {
  for (int index = 0; index < state.value_count; index++)
    if (strcmp(state.values[index].name, name) == 0)
      return &state.values[index];
  ck_abort_msg("the state has no place for %s", name);
  return NULL;
}

/* Through HDF5 alone, so that the reader under test has no part in it. */
static void read_stored(hid_t group, const char *name, size_t count, double *values) {
  const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
  const hid_t space = H5Dget_space(dataset);
  ck_assert_uint_eq(H5Sget_simple_extent_npoints(space), count);
  H5Sclose(space);
  ck_assert_int_ge(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), 0);
  H5Dclose(dataset);
}

static void compare_number(hid_t group, const char *name) {
  const FlowStateValue *value = loaded_value(name);
  if (value->type == STATE_WORD)
    return;
  double stored;
  read_stored(group, name, 1, &stored);
  const double loaded = value->type == STATE_REAL    ? *value->real
                        : value->type == STATE_COUNT ? (double)*value->count
                                                     : *value->flag;
  ck_assert_msg(loaded == stored, "%s is %a, not %a", name, loaded, stored);
}

static void compare_field(hid_t group, const char *name) {
  enum { LEAVES = 9, NODES = 27 };
  const Space *space = flow_space(flow);
  double stored[LEAVES][NODES], loaded[NODES];
  read_stored(group, name, (size_t)LEAVES * NODES, stored[0]);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    const double *row = stored[space->forest->first_leaf + leaf];
    space_read_leaf(space, loaded_field(name), leaf, loaded);
    for (int node = 0; node < NODES; node++)
      ck_assert_msg(loaded[node] == row[node], "%s is %a, not %a, at node %d of leaf %d", name,
                    loaded[node], row[node], node, leaf);
  }
}

/* Returns how many datasets the group has. */
static int compare_group(const char *path, void (*compare)(hid_t group, const char *name)) {
  const hid_t group = H5Gopen2(checkpoint.file, path, H5P_DEFAULT);
  char name[64];
  int count = 0;
  for (; H5Lget_name_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_INC, count, name, sizeof name,
                            H5P_DEFAULT) > 0;
       count++)
    compare(group, name);
  H5Gclose(group);
  return count;
}

START_TEST(every_stored_value_is_loaded_exactly) {
  create_flow(_i);
  loaded_value("scheme")->word[0] = loaded_value("convection")->word[0] = '\0';
  *loaded_value("order")->count = 0;
  ck_ok(checkpoint_read_state(&checkpoint, flow, &state));
  ck_assert_int_eq(compare_group(_i == 1 ? "numbers" : "values", compare_number),
                   _i == 1 ? 15 : 17);
  ck_assert_int_eq(compare_group("fields", compare_field), 13);
  ck_assert_str_eq(loaded_value("scheme")->word, "explicit-star");
  ck_assert_int_eq(*loaded_value("order")->count, 2);
  ck_assert_str_eq(loaded_value("convection")->word, "skew");
  destroy_flow();
}
END_TEST

START_TEST(a_missing_value_is_an_error) {
  double later = 7;
  create_flow(_i);
  state.values[state.value_count++] = (FlowStateValue){"later", STATE_REAL, .real = &later};
  ck_assert_int_eq(checkpoint_read_state(&checkpoint, flow, &state), ERROR_INPUT);
  ck_assert_ptr_nonnull(strstr(error_message(), "/later is missing"));
  destroy_flow();
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, every_stored_value_is_loaded_exactly, 1, CHECKPOINT_FORMAT + 1);
  tcase_add_loop_test(tests, a_missing_value_is_an_error, 1, CHECKPOINT_FORMAT + 1);
}
