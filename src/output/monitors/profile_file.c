#include "output/monitors/profile_file.h"

#include "base/file.h"
#include "base/ranks.h"
#include "flow/statistics/profile.h"

/* By the number of coordinates that are left. */
static const char *const NAMES[] = {"volume", "profile", "plane"};
enum { NAME_COUNT = sizeof NAMES / sizeof *NAMES, NO_TABLE = -1 };

static Path table_path(const char *folder, int kept_axes) {
  return path_format("%s/" PROFILE_FOLDER "/%s.csv", folder, NAMES[kept_axes]);
}

static void print_row(FILE *stream, int scalar_count, const Profile *profile, const int at[3],
                      const ProfileRow *row) {
  static const int COLUMNS[STRESS_ENTRIES] = {STRESS_XX, STRESS_YY, STRESS_ZZ,
                                              STRESS_XY, STRESS_XZ, STRESS_YZ};
  for (int axis = 0; axis < 3; axis++)
    if (profile->places[axis])
      fprintf(stream, "%.14g,", profile->places[axis][at[axis]]);
  for (int i = 0; i < CASE_FLOW_VARIABLES; i++)
    fprintf(stream, "%s%.14g", i > 0 ? "," : "", row->means[i]);
  for (int i = 0; i < STRESS_ENTRIES; i++)
    fprintf(stream, ",%.14g", row->stresses[COLUMNS[i]]);
  for (int i = 0; i < scalar_count; i++)
    fprintf(stream, ",%.14g", row->means[CASE_FLOW_VARIABLES + i]);
  fputc('\n', stream);
}

static PetscErrorCode write_table(const Case *settings, const Profile *profile, const char *folder,
                                  int kept_axes) {
  NewFile file;
  PetscCall(file_make_folder(path_format("%s/" PROFILE_FOLDER, folder).text));
  PetscCall(file_begin(&file, table_path(folder, kept_axes).text));
  for (int axis = 0; axis < 3; axis++)
    if (profile->places[axis])
      fprintf(file.stream, "%c,", "xyz"[axis]);
  fputs("u,v,w,p,uu,vv,ww,uv,uw,vw", file.stream);
  for (int i = 0; i < settings->scalar_count; i++)
    fprintf(file.stream, ",%s", settings->scalars[i].name);
  fputc('\n', file.stream);
  const ProfileRow *row = profile->rows;
  for (int z = 0; z < profile->counts[2]; z++)
    for (int y = 0; y < profile->counts[1]; y++)
      for (int x = 0; x < profile->counts[0]; x++, row++)
        if (row->weight > 0)
          print_row(file.stream, settings->scalar_count, profile, (int[]){x, y, z}, row);
  return file_commit(&file);
}

static PetscErrorCode remove_others(const char *folder, int kept_axes) {
  for (int other = 0; other < NAME_COUNT; other++)
    if (other != kept_axes && file_exists(table_path(folder, other).text))
      PetscCall(file_remove(table_path(folder, other).text));
  return 0;
}

PetscErrorCode profile_file_write(const Case *settings, Flow *flow, const char *folder) {
  if (!settings->statistics.given)
    return 0;
  MPI_Comm comm = flow_space(flow)->comm;
  const bool *averages = settings->statistics.averages;
  const int kept_axes = DIM - averages[0] - averages[1] - averages[2];
  if (kept_axes == DIM || flow_statistics(flow).duration == 0)
    return ON_FIRST_RANK(comm, remove_others(folder, NO_TABLE));
  Profile profile;
  PetscCall(flow_profile(flow, &profile));
  const PetscErrorCode code =
      ON_FIRST_RANK(comm, write_table(settings, &profile, folder, kept_axes));
  profile_destroy(&profile);
  return code ? code : ON_FIRST_RANK(comm, remove_others(folder, kept_axes));
}
