#include "insitu/insitu.h"

#include "base/log.h"
#include "base/timer.h"
#include "insitu/agreement.h"
#include "insitu/loader.h"
#include "insitu/visit.h"
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

static const double default_patience = 30;

struct Insitu {
  MPI_Comm comm;
  const Case *settings;
  const InsituBackend *backend;
  InsituSession *session;
  InsituHost host;
  Agreement agreement;
  int folder; /* catalyst/, or -1 before the start */
  Flow *flow;
  Snapshot *snapshot;
  InsituStopCheck should_stop;
  void *stop_context;
};

typedef struct {
  InsituGrid grid;
  InsituPointField point_fields[FLOW_MAX_FIELDS];
  InsituArray cell_fields[SNAPSHOT_CELL_FIELDS];
} GridView;

static int count_failures(void *context, const char *failure, const char **first) {
  Insitu *insitu = context;
  *first = insitu->agreement.message;
  return agreement_count_failures(&insitu->agreement, failure);
}

static bool ask_whether_to_stop(void *context) {
  const Insitu *insitu = context;
  return insitu->should_stop(insitu->stop_context);
}

static PetscErrorCode read_patience(double *patience) {
  const char *text = getenv("OCTAFLOW_CATALYST_PATIENCE");
  char *end = NULL;
  *patience = text ? strtod(text, &end) : default_patience;
  if (text && (*end != '\0' || !(*patience >= 0.01 && *patience <= 1e6)))
    return error_raise(ERROR_INPUT,
                       "OCTAFLOW_CATALYST_PATIENCE is '%s', but must be a number of seconds from "
                       "0.01 to 1e6",
                       text);
  return 0;
}

static PetscErrorCode locate_script(const CaseName *script, char path[PATH_MAX]) {
  if (realpath(script->name, path) && access(path, R_OK) == 0)
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: cannot read the Catalyst script %s: %s. Give its path relative to the "
                     "case file.",
                     script->place, script->name, strerror(errno));
}

static PetscErrorCode add_script(Insitu *insitu, const CaseName *script) {
  char path[PATH_MAX];
  PetscCall(error_agree(insitu->comm, locate_script(script, path)));
  Visit visit;
  visit_begin(&visit, -1);
  const char *failure = insitu->backend->add_script(insitu->session, path);
  visit_end(&visit);
  return failure ? error_raise(ERROR_INPUT, "%s: %s", script->place, failure) : 0;
}

static PetscErrorCode open_session(Insitu *insitu) {
  const CaseCatalyst *catalyst = &insitu->settings->catalyst;
  char path[PATH_MAX];
  for (int script = 0; script < catalyst->script_count; script++) /* before the slow loading */
    PetscCall(error_agree(insitu->comm, locate_script(&catalyst->scripts[script], path)));
  PetscCall(error_agree(insitu->comm, read_patience(&insitu->host.patience)));
  insitu->agreement.patience = insitu->host.patience;

  Visit visit;
  visit_begin(&visit, -1);
  const PetscErrorCode code =
      error_agree(insitu->comm, loader_find_backend(catalyst->place, &insitu->backend));
  if (!code)
    insitu->session = insitu->backend->open(&insitu->host, catalyst->live);
  visit_end(&visit);
  PetscCall(code);
  for (int script = 0; script < catalyst->script_count; script++)
    PetscCall(add_script(insitu, &catalyst->scripts[script]));
  return 0;
}

PetscErrorCode insitu_create(MPI_Comm comm, const Case *settings, Insitu **insitu) {
  *insitu = NULL;
  if (settings->catalyst.script_count == 0 && !settings->catalyst.live)
    return 0;
  Insitu *created;
  PetscCall(PetscNew(&created));
  created->comm = comm;
  created->settings = settings;
  created->folder = -1;
  created->host = (InsituHost){.context = created,
                               .count_failures = count_failures,
                               .should_stop = ask_whether_to_stop,
                               .inform = log_info,
                               .warn = log_warning};
  MPI_Comm_dup(comm, &created->host.comm);
  MPI_Comm_dup(comm, &created->agreement.comm);
  const PetscErrorCode code = open_session(created);
  if (code)
    insitu_destroy(&created);
  *insitu = created;
  return code;
}

static PetscErrorCode open_folder(Insitu *insitu) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/catalyst", insitu->settings->output.directory);
  if ((mkdir(path, 0777) == 0 || errno == EEXIST) && access(path, W_OK | X_OK) == 0)
    insitu->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (insitu->folder < 0)
    return error_raise(ERROR_WRITE, "cannot write to the folder %s: %s", path, strerror(errno));
  return 0;
}

/* Fills a snapshot that shares the real one's grid, unless the real one has the values already. */
static void write_point_fields(void *context, double *const *arrays) {
  const Insitu *insitu = context;
  Snapshot target = *insitu->snapshot;
  const bool is_current = target.has_fields && target.step == flow_status(insitu->flow)->step;
  for (int index = 0; index < insitu->snapshot->point_field_count; index++) {
    SnapshotPointField *field = &target.point_fields[index];
    if (is_current && target.grid.point_count > 0)
      memcpy(arrays[index], field->values,
             sizeof(double) * field->components * target.grid.point_count);
    field->values = arrays[index];
  }
  PetscCallAbort(insitu->comm, snapshot_update(&target, insitu->flow));
}

static PetscErrorCode view_flow(Insitu *insitu, GridView *view) {
  const SnapshotGrid *grid = &insitu->snapshot->grid;
  if (!insitu->snapshot->has_grid || grid->mesh_version != flow_status(insitu->flow)->mesh_version)
    PetscCall(snapshot_update(insitu->snapshot, insitu->flow));
  for (int index = 0; index < insitu->snapshot->point_field_count; index++) {
    const SnapshotPointField *field = &insitu->snapshot->point_fields[index];
    view->point_fields[index] = (InsituPointField){field->name, field->components};
  }
  for (int index = 0; index < SNAPSHOT_CELL_FIELDS; index++) {
    const SnapshotCellField *field = &grid->cell_fields[index];
    view->cell_fields[index] = (InsituArray){field->name, INSITU_INT32, 1, field->values};
  }
  view->grid = (InsituGrid){.mesh_version = grid->mesh_version,
                            .point_count = grid->point_count,
                            .cell_count = grid->cell_count,
                            .points = {"points", INSITU_FLOAT64, 3, grid->points},
                            .corners = {"corners", INSITU_INT32, CORNERS, grid->cells},
                            .point_field_count = insitu->snapshot->point_field_count,
                            .cell_field_count = SNAPSHOT_CELL_FIELDS,
                            .point_fields = view->point_fields,
                            .cell_fields = view->cell_fields,
                            .write_point_fields = write_point_fields,
                            .context = insitu};
  return 0;
}

static InsituMoment present_moment(const Insitu *insitu) {
  const FlowStatus *status = flow_status(insitu->flow);
  return (InsituMoment){status->step, status->time};
}

PetscErrorCode insitu_start(Insitu *insitu, Flow *flow, Snapshot *snapshot,
                            InsituStopCheck should_stop, void *context) {
  if (!insitu)
    return 0;
  insitu->flow = flow;
  insitu->snapshot = snapshot;
  insitu->should_stop = should_stop;
  insitu->stop_context = context;
  PetscCall(error_agree(insitu->comm, open_folder(insitu)));
  const Phase before = timer_switch(PHASE_SETUP);
  GridView view;
  PetscCall(view_flow(insitu, &view));
  Visit visit;
  visit_begin(&visit, insitu->folder);
  const char *failure = insitu->backend->start(insitu->session, &view.grid, present_moment(insitu));
  visit_end(&visit);
  timer_switch(before);
  return failure ? error_raise(ERROR_INPUT, "%s: %s", insitu->settings->catalyst.place, failure)
                 : 0;
}

static PetscErrorCode offer(Insitu *insitu, InsituMoment moment) {
  Visit visit;
  visit_begin(&visit, insitu->folder);
  const bool is_wanted = insitu->backend->wants_grid(insitu->session, moment);
  visit_end(&visit);
  if (!is_wanted)
    return 0;
  GridView view;
  PetscCall(view_flow(insitu, &view));
  visit_begin(&visit, insitu->folder);
  insitu->backend->process(insitu->session, &view.grid, moment);
  visit_end(&visit);
  return 0;
}

PetscErrorCode insitu_offer(Insitu *insitu, bool is_last) {
  if (!insitu)
    return 0;
  const InsituMoment moment = present_moment(insitu);
  if (!is_last && moment.step % insitu->settings->catalyst.every != 0)
    return 0;
  const Phase before = timer_switch(PHASE_INSITU);
  const PetscErrorCode code = offer(insitu, moment);
  timer_switch(before);
  return code;
}

void insitu_destroy(Insitu **insitu) {
  Insitu *old = *insitu;
  if (!old)
    return;
  if (old->session) {
    Visit visit;
    visit_begin(&visit, old->folder);
    old->backend->close(old->session);
    visit_end(&visit);
  }
  if (old->folder >= 0)
    close(old->folder);
  MPI_Comm_free(&old->agreement.comm);
  MPI_Comm_free(&old->host.comm);
  PetscFree(*insitu);
}
