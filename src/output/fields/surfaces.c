#include "output/fields/surfaces.h"

#include "base/file.h"
#include "base/ranks.h"
#include "output/fields/series.h"
#include "output/fields/surface_snapshot.h"

#define BEFORE_TIME "<DataSet timestep=\""
#define BEFORE_STEP "\" part=\"0\" file=\"" SURFACES_FOLDER "/"

typedef struct {
  long long step;
  double time;
} Entry;

static PetscErrorCode check_mean_on_body(const Case *settings, const CaseBoundary *wall,
                                         const char *place) {
  bool changes = any_component(wall->velocity, expression_depends_on_time);
  for (int i = 0; i < settings->scalar_count; i++)
    changes |= expression_depends_on_time(wall->scalars[i].given) ||
               expression_depends_on_time(wall->scalars[i].ambient);
  if (!changes || !settings->statistics.given)
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: statistics do not work on the surface of a body whose velocity or "
                     "scalars depend on t, as those of %s do. Leave it out here; its force still "
                     "has statistics",
                     place, wall->name);
}

PetscErrorCode surfaces_prepare(Surfaces *surfaces, const Case *settings, Flow *flow) {
  const CaseOutput *output = &settings->output;
  *surfaces = (Surfaces){settings, flow, .entries = LIST_OF(Entry)};
  PetscCall(PetscCalloc1(output->surface_count, &surfaces->patches));
  for (int i = 0; i < output->surface_count; i++)
    PetscCall(flow_find_patch(flow, output->surfaces[i].name, output->surfaces[i].place,
                              &surfaces->patches[i]));
  for (int i = 0; i < output->surface_count; i++) {
    const int body = surfaces->patches[i] - flow_patch_count(flow);
    if (body >= 0)
      PetscCall(
          check_mean_on_body(settings, &settings->bodies[body].wall, output->surfaces[i].place));
  }
  return 0;
}

void surfaces_clear(Surfaces *surfaces) {
  (void)PetscFree(surfaces->patches);
  list_reset(&surfaces->entries);
}

static Path snapshot_name(long long step) {
  return path_format("%09lld", step);
}

static PetscErrorCode write_index(const List *entries, const char *folder) {
  const Path path = path_format("%s/" SURFACES_INDEX, folder);
  if (entries->count == 0)
    return file_remove(path.text);
  NewFile file;
  PetscCall(file_begin(&file, path.text));
  fputs(SERIES_PVD_HEAD, file.stream);
  for (size_t i = 0; i < entries->count; i++) {
    const Entry *entry = ITEMS(Entry, *entries) + i;
    fprintf(file.stream, "%s" BEFORE_TIME "%.15g" BEFORE_STEP "%s.pvtu\"/>", i > 0 ? "\n" : "",
            entry->time, snapshot_name(entry->step).text);
  }
  fputs(SERIES_PVD_TAIL, file.stream);
  return file_commit(&file);
}

static void read_index(const char *folder, long long last_step, List *entries) {
  FILE *stream = fopen(path_format("%s/" SURFACES_INDEX, folder).text, "r");
  if (!stream)
    return;
  for (char line[256]; fgets(line, sizeof line, stream);) {
    const char *time = strstr(line, BEFORE_TIME), *step = strstr(line, BEFORE_STEP);
    if (!time || !step)
      continue;
    const Entry entry = {strtoll(step + strlen(BEFORE_STEP), NULL, 10),
                         strtod(time + strlen(BEFORE_TIME), NULL)};
    if (entry.step <= last_step)
      *(Entry *)list_push(entries) = entry;
  }
  fclose(stream);
}

static PetscErrorCode keep_until(Surfaces *surfaces, const char *folder, long long last_step) {
  read_index(folder, last_step, &surfaces->entries);
  PetscCall(write_index(&surfaces->entries, folder));
  const Path place = path_format("%s/" SURFACES_FOLDER, folder);
  FileList files;
  PetscErrorCode code = file_list(place.text, SERIES_FILES, &files);
  for (int i = 0; i < files.count && !code; i++)
    if (strtoll(files.names[i], NULL, 10) > last_step)
      code = file_remove(path_format("%s/%s", place.text, files.names[i]).text);
  file_list_clear(&files);
  return code;
}

PetscErrorCode surfaces_continue(Surfaces *surfaces, const char *folder) {
  return ON_FIRST_RANK(flow_space(surfaces->flow)->comm,
                       keep_until(surfaces, folder, flow_status(surfaces->flow)->step));
}

static PetscErrorCode add_entry(Surfaces *surfaces, const char *folder) {
  const FlowStatus *status = flow_status(surfaces->flow);
  *(Entry *)list_push(&surfaces->entries) = (Entry){status->step, status->time};
  return write_index(&surfaces->entries, folder);
}

PetscErrorCode surfaces_write(Surfaces *surfaces, const char *folder) {
  if (surfaces->settings->output.surface_count == 0)
    return 0;
  MPI_Comm comm = flow_space(surfaces->flow)->comm;
  const Path place = path_format("%s/" SURFACES_FOLDER, folder);
  PetscCall(ON_FIRST_RANK(comm, file_make_folder(place.text)));
  Snapshot snapshot = {0};
  VtuWriter writer = {0};
  PetscErrorCode code =
      surface_snapshot_take(surfaces->settings, surfaces->flow, surfaces->patches, &snapshot);
  if (!code)
    code = vtu_write(&writer, comm, &snapshot, place.text,
                     snapshot_name(flow_status(surfaces->flow)->step).text);
  vtu_clear(&writer);
  snapshot_clear(&snapshot);
  return code ? code : ON_FIRST_RANK(comm, add_entry(surfaces, folder));
}
