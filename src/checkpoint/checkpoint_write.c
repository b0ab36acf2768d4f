#include "checkpoint/checkpoint.h"

#include "base/hdf_writer.h"
#include "checkpoint/body_prints.h"
#include "checkpoint/seal.h"
#include "checkpoint/values.h"

int64_t checkpoint_bytes(Flow *flow) {
  const Space *space = flow_space(flow);
  FlowState state;
  flow_state(flow, &state);
  const size_t leaf_bytes = sizeof(Leaf) + sizeof(double) * state.field_count * space->leaf_nodes;
  return space->forest->global_leaf_count * (int64_t)leaf_bytes;
}

static void write_number(HdfWriter *file, const char *name, hid_t type, const void *number) {
  hdf_write_whole(file, name, type, 1, 0, number);
}

static PetscErrorCode write_run(HdfWriter *file, const Case *settings, const Flow *flow,
                                const SeriesList *snapshots) {
  write_number(file, "format", H5T_NATIVE_INT32, &(int32_t){CHECKPOINT_FORMAT});
  write_number(file, "time", H5T_NATIVE_DOUBLE, &flow_status(flow)->time);
  hdf_write_whole(file, "case", H5T_NATIVE_UINT8, (int64_t)strlen(settings->text), 0,
                  settings->text);
  hdf_write_whole(file, "snapshots/times", H5T_NATIVE_DOUBLE, snapshots->count, 0,
                  snapshots->times);
  return values_write_snapshot_formats(file, snapshots);
}

static void write_mesh(HdfWriter *file, const Forest *forest, uint64_t fingerprint, Share leaves) {
  write_number(file, "mesh/fingerprint", H5T_NATIVE_UINT64, &fingerprint);
  write_number(file, "mesh/depth", H5T_NATIVE_INT, &forest->mesh->depth);
  write_number(file, "mesh/degree", H5T_NATIVE_INT, &forest->degree);
  write_number(file, "mesh/block", H5T_NATIVE_INT, &(int){forest_leaf_cells(forest)});
  hdf_write(file, "mesh/leaves", H5T_NATIVE_INT32, leaves, CHECKPOINT_LEAF_COLUMNS, forest->leaves);
}

static PetscErrorCode write_state(HdfWriter *file, Flow *flow, Share leaves) {
  const Space *space = flow_space(flow);
  FlowState state;
  flow_state(flow, &state);
  values_write_state(file, &state);
  double *values;
  PetscCall(PetscMalloc1(leaves.count * space->leaf_nodes, &values));
  for (int index = 0; index < state.field_count; index++) {
    for (int32_t leaf = 0; file->pass == HDF_FILL && leaf < leaves.count; leaf++)
      space_read_leaf(space, state.fields[index].values, leaf,
                      values + (size_t)leaf * space->leaf_nodes);
    hdf_write(file, path_format("fields/%s", state.fields[index].name).text, H5T_NATIVE_DOUBLE,
              leaves, space->leaf_nodes, values);
  }
  PetscCall(PetscFree(values));
  return 0;
}

typedef struct {
  const Case *settings;
  Flow *flow;
  const SeriesList *snapshots;
  uint64_t fingerprint;
} Content;

static PetscErrorCode write_content(HdfWriter *file, const void *context) {
  const Content *content = context;
  const Forest *forest = flow_space(content->flow)->forest;
  const Share leaves = {forest->first_leaf, forest->leaf_count, forest->global_leaf_count};
  PetscCall(write_run(file, content->settings, content->flow, content->snapshots));
  write_mesh(file, forest, content->fingerprint, leaves);
  body_prints_write(file, forest->mesh);
  return write_state(file, content->flow, leaves);
}

PetscErrorCode checkpoint_write(const char *path, const Case *settings, Flow *flow,
                                const SeriesList *snapshots) {
  const Forest *forest = flow_space(flow)->forest;
  const Content content = {settings, flow, snapshots, coarse_mesh_fingerprint(forest->mesh)};
  return hdf_write_file(forest->comm, path,
                        (HdfPlan){write_content, &content, SEAL_BYTES, .finish = seal_write});
}
