#include "output/result_files.h"

#include "checkpoint/checkpoint_folder.h"
#include "output/fields/series.h"
#include "output/fields/surfaces.h"
#include "output/monitors/lines.h"
#include "output/monitors/profile_file.h"
#include <sys/stat.h>
#include <unistd.h>

#define CASE_HEADING "# The case as Octaflow ran it, with defaults and --set.\n"
#define OR_PARTIAL "(\\.partial)?$"

/* In the order of removal. Checkpoints go first: a run that is killed half way through must not
 * be continued without its earlier results. */
static const struct {
  const char *subfolder, *pattern;
  const char *start; /* of the file's content */
} kinds[] = {
    {CHECKPOINT_FOLDER, CHECKPOINT_FILES, ""},
    {".", "^(summary(\\.earlier)?\\.json|fields\\.pvd|fields\\.hdf\\.series)" OR_PARTIAL, ""},
    {".", "^(history|probes|forces|fluxes|scalars)(\\.until-step-[0-9]+)?\\.csv$", ""},
    {"plots", "^(history|probes|forces|fluxes|scalars|line-.*)\\.png$", ""},
    {SERIES_FOLDER, SERIES_FILES, ""},
    {".", "^(integrals|driving_force)(\\.until-step-[0-9]+)?\\.csv$", TABLE_FIRST_COLUMNS},
    {".", "^surfaces\\.pvd" OR_PARTIAL, ""},
    {"plots", "^(integrals|driving_force|profile|(probes|forces)-spectra)\\.png$", ""},
    {SURFACES_FOLDER, SERIES_FILES, ""},
    {PROFILE_FOLDER, PROFILE_FILES, ""},
    {LINES_HISTORY_FOLDER, "\\.csv$", TABLE_FIRST_COLUMNS LINES_COLUMNS},
    {LINES_FOLDER, "\\.csv" OR_PARTIAL, TABLE_FIRST_COLUMNS LINES_COLUMNS},
};
enum { KIND_COUNT = sizeof kinds / sizeof *kinds };

/* Removes the files of one kind, or without `removes` only looks for one. */
static PetscErrorCode visit_kind(const char *folder, int kind, bool removes, Path *example) {
  const bool is_top = strcmp(kinds[kind].subfolder, ".") == 0;
  const Path place =
      path_format("%s%s%s", folder, is_top ? "" : "/", is_top ? "" : kinds[kind].subfolder);
  FileList files;
  PetscErrorCode code = file_list(place.text, kinds[kind].pattern, &files);
  for (int index = files.count - 1; index >= 0 && !code && (removes || !*example->text); index--) {
    const Path path = path_format("%s/%s", place.text, files.names[index]);
    if (!*kinds[kind].start || file_starts_with(path.text, kinds[kind].start)) {
      *example = path;
      code = removes ? file_remove(path.text) : 0;
    }
  }
  if (removes && !is_top && files.count > 0)
    rmdir(place.text);
  file_list_clear(&files);
  return code;
}

PetscErrorCode result_files_find(const char *folder, Path *example) {
  *example = (Path){0};
  for (int kind = 0; kind < KIND_COUNT; kind++)
    PetscCall(visit_kind(folder, kind, false, example));
  return 0;
}

/* Scripts name their files as they like, so all in their folder counts as theirs, except for
 * scripts and links. */
static PetscErrorCode remove_script_output(const char *path) {
  struct stat status;
  if (lstat(path, &status) != 0 || S_ISLNK(status.st_mode))
    return 0;
  const char *ending = strrchr(path, '.');
  if (!S_ISDIR(status.st_mode))
    return ending && strcmp(ending, ".py") == 0 ? 0 : file_remove(path);
  FileList files;
  PetscErrorCode code = file_list(path, ".", &files);
  for (int index = 0; index < files.count && !code; index++)
    code = remove_script_output(path_format("%s/%s", path, files.names[index]).text);
  file_list_clear(&files);
  rmdir(path);
  return code;
}

PetscErrorCode result_files_remove(const char *folder) {
  Path removed = {0};
  for (int kind = 0; kind < KIND_COUNT; kind++)
    PetscCall(visit_kind(folder, kind, true, &removed));
  return *removed.text ? remove_script_output(path_format("%s/catalyst", folder).text) : 0;
}

PetscErrorCode result_files_write_case(const char *folder, const char *text) {
  Path path = path_format("%s/case.yaml", folder);
  if (file_exists(path.text) && !file_starts_with(path.text, CASE_HEADING))
    path = path_format("%s/case-as-run.yaml", folder);
  NewFile file;
  PetscCall(file_begin(&file, path.text));
  fprintf(file.stream, CASE_HEADING "%s", text);
  return file_commit(&file);
}
