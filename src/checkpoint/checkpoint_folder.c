#include "checkpoint/checkpoint_folder.h"

#include "base/log.h"
#include "base/ranks.h"
#include <inttypes.h>

static Path folder_of(const char *output) {
  return path_format("%s/" CHECKPOINT_FOLDER, output);
}

/* Removes the files that match, but for the last few. */
static PetscErrorCode remove_matching(const char *folder, const char *pattern, int keep) {
  FileList files;
  PetscErrorCode code = file_list(folder, pattern, &files);
  for (int index = 0; index < files.count - keep && !code; index++)
    code = file_remove(path_format("%s/%s", folder, files.names[index]).text);
  file_list_clear(&files);
  return code;
}

PetscErrorCode checkpoint_folder_add(const Case *settings, Flow *flow, const SeriesList *snapshots,
                                     const char *output) {
  MPI_Comm comm = flow_space(flow)->comm;
  const Path folder = folder_of(output);
  const Path path = path_format("%s/step-%010" PRId64 ".h5", folder.text, flow_status(flow)->step);
  const int keep = PetscMax(settings->checkpoint.keep, 1);
  PetscCall(ON_FIRST_RANK(comm, file_make_folder(folder.text)));
  PetscCall(checkpoint_write(path.text, settings, flow, snapshots));
  return ON_FIRST_RANK(comm, remove_matching(folder.text, CHECKPOINT_NAME "$", keep));
}

/* Only the first rank has the list. */
static PetscErrorCode open_first_sound(MPI_Comm comm, const char *folder, const FileList *files,
                                       Checkpoint *checkpoint) {
  int count = files->count;
  MPI_Bcast(&count, 1, MPI_INT, 0, comm);
  for (int index = count - 1; index >= 0; index--) {
    Path path = path_format("%s/%s", folder, files->names ? files->names[index] : "");
    MPI_Bcast(path.text, sizeof path.text, MPI_CHAR, 0, comm);
    const PetscErrorCode code = checkpoint_open(comm, path.text, checkpoint);
    if (code != ERROR_INPUT || checkpoint->format > CHECKPOINT_FORMAT)
      return code;
    log_warning("%s", error_message());
    checkpoint_close(checkpoint);
  }
  if (count == 0)
    return 0;
  return error_raise(ERROR_INPUT,
                     "no checkpoint in %s is sound, so the run cannot continue. Nothing was "
                     "changed: bring back a copy of one, or start again with --overwrite",
                     folder);
}

PetscErrorCode checkpoint_folder_open_newest(MPI_Comm comm, const char *output,
                                             Checkpoint *checkpoint) {
  const Path folder = folder_of(output);
  FileList files = {0};
  *checkpoint = (Checkpoint){0};
  PetscCall(ON_FIRST_RANK(comm, file_list(folder.text, CHECKPOINT_NAME "$", &files)));
  const PetscErrorCode code = open_first_sound(comm, folder.text, &files, checkpoint);
  file_list_clear(&files);
  return code;
}

static PetscErrorCode tidy(const char *folder, const char *sound) {
  PetscCall(remove_matching(folder, CHECKPOINT_NAME "\\" FILE_PARTIAL, 0));
  FileList files;
  PetscErrorCode code = file_list(folder, CHECKPOINT_NAME "$", &files);
  for (int index = 0; index < files.count && !code; index++) {
    const Path path = path_format("%s/%s", folder, files.names[index]);
    if (strcmp(path.text, sound) > 0)
      code = file_publish(path.text, path_format("%s.damaged", path.text).text);
  }
  file_list_clear(&files);
  return code;
}

PetscErrorCode checkpoint_folder_tidy(const Checkpoint *checkpoint, const char *output) {
  return ON_FIRST_RANK(checkpoint->comm, tidy(folder_of(output).text, checkpoint->path.text));
}
