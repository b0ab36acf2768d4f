#include "checkpoint/checkpoint.h"

#include "base/hdf_reader.h"
#include "base/log.h"
#include "case/case_file.h"
#include "case/words.h"
#include "checkpoint/body_prints.h"
#include "checkpoint/case_changes.h"
#include "checkpoint/format_1.h"
#include "checkpoint/seal.h"
#include "checkpoint/values.h"
#include "forest/forest_adapt.h"
#include "forest/forest_restore.h"

static PetscErrorCode agree_on_damage(const Checkpoint *checkpoint, PetscErrorCode code) {
  if (code == ERROR_INPUT)
    error_raise(code, "the checkpoint %s is damaged: %s", checkpoint->path.text, error_message());
  return error_agree(checkpoint->comm, code);
}

static PetscErrorCode read_number(hid_t file, const char *name, hid_t type, void *number) {
  return hdf_read(file, name, type, (Share){0, 1, 1}, 0, number);
}

static PetscErrorCode read_case(Checkpoint *checkpoint) {
  int64_t size;
  PetscCall(hdf_count_rows(checkpoint->file, "case", 0, &size));
  PetscCall(PetscCalloc1(size + 1, &checkpoint->case_text));
  return hdf_read(checkpoint->file, "case", H5T_NATIVE_UINT8, (Share){0, size, size}, 0,
                  checkpoint->case_text);
}

static PetscErrorCode read_snapshots(hid_t file, int format, SeriesList *list) {
  int64_t count;
  PetscCall(hdf_count_rows(file, "snapshots/times", 0, &count));
  const Share rows = {0, count, count};
  list->count = (int)count;
  PetscCall(PetscMalloc1(count, &list->times));
  PetscCall(PetscMalloc1(count, &list->formats));
  PetscCall(hdf_read(file, "snapshots/times", H5T_NATIVE_DOUBLE, rows, 0, list->times));
  return format == 1 ? format_1_read_snapshot_formats(file, list)
                     : values_read_snapshot_formats(file, list);
}

static bool is_power_of_two_up_to(int number, int largest) {
  return number >= 1 && number <= largest && (number & (number - 1)) == 0;
}

static PetscErrorCode read_small_parts(Checkpoint *checkpoint) {
  PetscCall(hdf_open(checkpoint->path.text, &checkpoint->file));
  const hid_t file = checkpoint->file;
  PetscCall(read_number(file, "format", H5T_NATIVE_INT32, &checkpoint->format));
  if (checkpoint->format > CHECKPOINT_FORMAT)
    return 0;
  PetscCall(read_number(file, "time", H5T_NATIVE_DOUBLE, &checkpoint->time));
  PetscCall(
      read_number(file, "mesh/fingerprint", H5T_NATIVE_UINT64, &checkpoint->mesh_fingerprint));
  PetscCall(read_number(file, "mesh/depth", H5T_NATIVE_INT32, &checkpoint->mesh_depth));
  PetscCall(read_number(file, "mesh/block", H5T_NATIVE_INT32, &checkpoint->leaf_cells));
  checkpoint->degree = 1;
  if (checkpoint->format > 1)
    PetscCall(read_number(file, "mesh/degree", H5T_NATIVE_INT32, &checkpoint->degree));
  PetscCall(hdf_count_rows(file, "mesh/leaves", CHECKPOINT_LEAF_COLUMNS, &checkpoint->leaf_count));
  PetscCall(read_case(checkpoint));
  PetscCall(read_snapshots(file, checkpoint->format, &checkpoint->snapshots));
  if (checkpoint->format < 1 || !(checkpoint->time >= 0) || checkpoint->leaf_count == 0 ||
      !is_power_of_two_up_to(checkpoint->degree, MAX_DEGREE) ||
      !is_power_of_two_up_to(checkpoint->leaf_cells, MAX_BLOCK / checkpoint->degree))
    return error_raise(ERROR_INPUT, "its format, time, degree or block size is impossible");
  return 0;
}

PetscErrorCode checkpoint_open(MPI_Comm comm, const char *path, Checkpoint *checkpoint) {
  *checkpoint = (Checkpoint){.comm = comm, .path = path_format("%s", path)};
  PetscCall(agree_on_damage(checkpoint, seal_check(comm, path)));
  PetscCall(agree_on_damage(checkpoint, read_small_parts(checkpoint)));
  if (checkpoint->format > CHECKPOINT_FORMAT)
    return error_raise(ERROR_INPUT,
                       "the checkpoint %s has format %d, and this release reads up to format %d; "
                       "continue the run with the later release that wrote it",
                       path, checkpoint->format, CHECKPOINT_FORMAT);
  return 0;
}

void checkpoint_close(Checkpoint *checkpoint) {
  if (checkpoint->file > 0)
    H5Fclose(checkpoint->file);
  (void)PetscFree(checkpoint->case_text);
  series_list_clear(&checkpoint->snapshots);
  *checkpoint = (Checkpoint){0};
}

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* Leaves can be split for another degree, but not merged. */
static bool allows_block(const Checkpoint *checkpoint, const CaseMesh *mesh) {
  return mesh->block == 0 || mesh->block == checkpoint->leaf_cells ||
         (mesh->degree != checkpoint->degree && mesh->block < checkpoint->leaf_cells);
}

static PetscErrorCode judge_changes(const Checkpoint *checkpoint, const Case *settings,
                                    const CoarseMesh *mesh, const CaseChanges *changes) {
  bool is_same_mesh = checkpoint->mesh_fingerprint == coarse_mesh_fingerprint(mesh) &&
                      checkpoint->mesh_depth == mesh->depth &&
                      allows_block(checkpoint, &settings->mesh);
  const char *mesh_change = "its cells or their shapes have changed";
  for (int index = changes->count - 1; index >= 0; index--) {
    if (starts_with(changes->lines[index], "mesh.") &&
        !starts_with(changes->lines[index], "mesh.degree"))
      mesh_change = changes->lines[index];
    if (starts_with(changes->lines[index], "mesh.regions"))
      is_same_mesh = false;
  }
  if (!is_same_mesh)
    return error_raise(ERROR_INPUT,
                       "%s: this is not the mesh of the checkpoint %s (%s); put the mesh back, or "
                       "start a new run with --output DIR or --overwrite",
                       settings->mesh.place, checkpoint->path.text, mesh_change);
  if (settings->mesh.degree == 1 && settings->time.damping > 0 &&
      forest_leaf_cells_for(checkpoint->leaf_cells, &settings->mesh) < 2)
    return error_raise(ERROR_INPUT,
                       "%s: time.damping at degree 1 needs blocks of at least 2 cells, but this "
                       "restart from %s has blocks of 1. Leave it out, or use mesh.degree: 2",
                       settings->mesh.place, checkpoint->path.text);
  if (settings->time.end < checkpoint->time)
    return error_raise(ERROR_INPUT,
                       "%s: time.end is %.15g, but the checkpoint %s is already at time %.15g",
                       settings->path, settings->time.end, checkpoint->path.text, checkpoint->time);
  for (int index = 0; index < changes->count; index++)
    log_info("Changed since the checkpoint: %s", changes->lines[index]);
  return 0;
}

PetscErrorCode checkpoint_keep_scheme(const Checkpoint *checkpoint, Case *settings) {
  if (!settings->time.chooses_scheme || !settings->time.scheme_is_default)
    return 0;
  CaseChanges changes;
  PetscCall(case_changes_find(checkpoint->case_text, settings->text, &changes));
  const char *kept = NULL;
  for (int index = 0; index < changes.count; index++)
    for (SchemeKind kind = SCHEME_EXPLICIT_STAR; kind <= SCHEME_IMEX; kind++)
      if (strcmp(changes.lines[index],
                 path_format("time.scheme: %s -> auto", CASE_SCHEME_WORDS[kind]).text) == 0)
        kept = CASE_SCHEME_WORDS[kind];
  case_changes_clear(&changes);
  if (!kept)
    return 0;
  log_info("The run keeps the checkpoint's scheme, %s; `time.scheme: auto` lets it choose.", kept);
  return case_set_scheme(settings, kept);
}

PetscErrorCode checkpoint_compare(const Checkpoint *checkpoint, const Case *settings,
                                  const CoarseMesh *mesh) {
  CaseChanges changes;
  PetscCall(
      error_agree(checkpoint->comm,
                  body_prints_compare(checkpoint->file, checkpoint->path.text, settings, mesh)));
  PetscCall(case_changes_find(checkpoint->case_text, settings->text, &changes));
  const PetscErrorCode code = judge_changes(checkpoint, settings, mesh, &changes);
  case_changes_clear(&changes);
  return code;
}

PetscErrorCode checkpoint_read_forest(const Checkpoint *checkpoint, const CoarseMesh *mesh,
                                      const Case *settings, Forest **forest) {
  const Share rows = share_evenly(checkpoint->comm, checkpoint->leaf_count);
  Leaf *leaves;
  PetscCall(PetscMalloc1(rows.count, &leaves));
  PetscErrorCode code =
      error_agree(checkpoint->comm, hdf_read(checkpoint->file, "mesh/leaves", H5T_NATIVE_INT32,
                                             rows, CHECKPOINT_LEAF_COLUMNS, leaves));
  if (!code)
    code = forest_from_leaves(checkpoint->comm, mesh, settings, checkpoint->degree,
                              checkpoint->leaf_cells, (int32_t)rows.count, leaves, forest);
  PetscCall(PetscFree(leaves));
  return agree_on_damage(checkpoint, code);
}

static PetscErrorCode read_field(hid_t file, const Flow *flow, const FlowStateField *field,
                                 double *values) {
  const Space *space = flow_space(flow);
  const Forest *forest = space->forest;
  const Share rows = {forest->first_leaf, forest->leaf_count, forest->global_leaf_count};
  const Path name = path_format("fields/%s", field->name);
  if (!flow_state_needs(flow, field))
    return 0;
  if (field->lacked && !hdf_has(file, name.text)) {
    *field->lacked = field->values;
    return 0;
  }
  PetscCall(hdf_read(file, name.text, H5T_NATIVE_DOUBLE, rows, space->leaf_nodes, values));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    space_write_leaf(space, field->values, leaf, values + (size_t)leaf * space->leaf_nodes);
  return 0;
}

static PetscErrorCode read_entries(const Checkpoint *checkpoint, const Flow *flow,
                                   const FlowState *state) {
  const hid_t file = checkpoint->file;
  const Space *space = flow_space(flow);
  PetscCall(checkpoint->format == 1 ? format_1_read_state(file, state)
                                    : values_read_state(file, state));
  double *values;
  PetscCall(PetscMalloc1((size_t)space->forest->leaf_count * space->leaf_nodes, &values));
  PetscErrorCode code = 0;
  for (int index = 0; index < state->field_count && !code; index++)
    code = read_field(file, flow, &state->fields[index], values);
  PetscCall(PetscFree(values));
  return code;
}

PetscErrorCode checkpoint_read_state(const Checkpoint *checkpoint, const Flow *flow,
                                     const FlowState *state) {
  PetscCall(agree_on_damage(checkpoint, read_entries(checkpoint, flow, state)));
  for (int index = 0; index < state->field_count; index++)
    space_share(flow_space(flow), 1, &state->fields[index].values);
  return 0;
}

static PetscErrorCode resume(const Checkpoint *checkpoint, const Case *settings, Flow *flow) {
  if (checkpoint->degree == settings->mesh.degree)
    return checkpoint->format == 1 ? flow_resume_with_force_in_history(flow) : flow_resume(flow);
  Forest *forest;
  PetscCall(forest_at_degree(flow_space(flow)->forest, &settings->mesh, &forest));
  return flow_resume_on(flow, forest);
}

PetscErrorCode checkpoint_read_flow(const Checkpoint *checkpoint, const Case *settings,
                                    Flow *flow) {
  FlowState state;
  flow_state(flow, &state);
  state.field_count = 0; /* which fields there are depends on the values */
  PetscCall(checkpoint_read_state(checkpoint, flow, &state));
  PetscCall(flow_adopt_stored_scheme(flow));
  flow_state(flow, &state);
  PetscCall(checkpoint_read_state(checkpoint, flow, &state));
  const PetscErrorCode code = resume(checkpoint, settings, flow);
  if (code == ERROR_INPUT)
    error_raise(code, "cannot continue from %s: %s", checkpoint->path.text, error_message());
  return code;
}
