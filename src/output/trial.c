#include "output/trial.h"

#include "base/hdf_writer.h"
#include "base/log.h"
#include "checkpoint/checkpoint_folder.h"
#include "output/fields/series.h"
#include "output/fields/surfaces.h"
#include "output/monitors/lines.h"
#include "output/monitors/profile_file.h"
#include <sys/statvfs.h>
#include <unistd.h>

bool trial_expects_checkpoint(const Case *settings) {
  return settings->checkpoint.given || settings->output.format != FORMAT_NONE;
}

static PetscErrorCode judge_checkpoint(const Case *settings, PetscErrorCode code) {
  if (code != ERROR_WRITE || trial_expects_checkpoint(settings))
    return code;
  log_warning("if this run is stopped it will leave no checkpoint: %s", error_message());
  return 0;
}

/* Each rank writes only the last byte of its part, so the file takes next to no room. */
static PetscErrorCode write_last_bytes(HdfWriter *file, const void *bytes) {
  const Share part = share_evenly(file->comm, *(const int64_t *)bytes + rank_count(file->comm));
  hdf_write(file, "trial", H5T_NATIVE_UINT8, (Share){part.first + part.count - 1, 1, part.total}, 0,
            &(uint8_t){1});
  return 0;
}

/* With `bytes`, all ranks write an HDF5 file of that size. Without, the first writes a plain one.
 */
static PetscErrorCode try_file(MPI_Comm comm, const char *path, int64_t bytes) {
  if (bytes > 0)
    return hdf_write_file(
        comm, path, (HdfPlan){.content = write_last_bytes, .context = &bytes, .is_trial = true});
  const Path partial = path_format("%s" FILE_PARTIAL, path);
  PetscCall(ON_FIRST_RANK(comm, file_append(partial.text, "", 0)));
  return ON_FIRST_RANK(comm, file_remove(partial.text));
}

static PetscErrorCode try_subfolder(MPI_Comm comm, const char *folder, const char *subfolder,
                                    const char *name, int64_t bytes) {
  const Path place = path_format("%s/%s", folder, subfolder);
  const bool is_new = rank_of(comm) == 0 && !file_exists(place.text);
  PetscCall(ON_FIRST_RANK(comm, file_make_folder(place.text)));
  const PetscErrorCode code = try_file(comm, path_format("%s/%s", place.text, name).text, bytes);
  if (is_new)
    rmdir(place.text);
  return code;
}

/* The names are ones that the next run clears away, should this one be killed here. */
PetscErrorCode trial_write(const Case *settings, Flow *flow, const char *folder) {
  MPI_Comm comm = flow_space(flow)->comm;
  const bool *averages = settings->statistics.averages;
  const struct {
    bool is_used;
    const char *subfolder, *name;
  } places[] = {{settings->output.format != FORMAT_NONE, SERIES_FOLDER, "999999.pvtu"},
                {settings->output.surface_count > 0, SURFACES_FOLDER, "999999.pvtu"},
                {averages[0] || averages[1] || averages[2], PROFILE_FOLDER, ".trial"},
                {settings->monitors.line_count > 0, LINES_FOLDER, ".trial"}};
  for (size_t i = 0; i < sizeof places / sizeof *places; i++)
    if (places[i].is_used)
      PetscCall(try_subfolder(comm, folder, places[i].subfolder, places[i].name, 0));
  return judge_checkpoint(settings, try_subfolder(comm, folder, CHECKPOINT_FOLDER,
                                                  "step-0000000000.h5", checkpoint_bytes(flow)));
}

static PetscErrorCode check_room(const char *folder, double needed) {
  struct statvfs disk;
  /* The checkpoints' folder may be a link to another disk. */
  if (statvfs(path_format("%s/" CHECKPOINT_FOLDER, folder).text, &disk) != 0 &&
      statvfs(folder, &disk) != 0)
    return 0;
  const double room =
      (double)(geteuid() == 0 ? disk.f_bfree : disk.f_bavail) * (double)disk.f_frsize;
  if (room >= needed || disk.f_blocks == 0)
    return 0;
  return error_raise(ERROR_WRITE,
                     "cannot write a checkpoint of %.3g MB into %s: its disk has only %.3g MB free",
                     1e-6 * needed, folder, 1e-6 * room);
}

PetscErrorCode trial_check_room(const Case *settings, Flow *flow, const char *folder) {
  const double needed = (double)checkpoint_bytes(flow);
  return judge_checkpoint(settings,
                          ON_FIRST_RANK(flow_space(flow)->comm, check_room(folder, needed)));
}
