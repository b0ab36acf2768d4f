#include "checkpoint/body_prints.h"

#include "base/hdf_reader.h"
#include "geometry/bodies/bodies.h"

static const char NAME[] = "mesh/body_fingerprints";
static const char REMEDY[] = "or start a new run with --output DIR or --overwrite";

void body_prints_write(HdfWriter *file, const CoarseMesh *mesh) {
  uint64_t prints[CASE_MAX_BODIES];
  if (!mesh->bodies)
    return;
  for (int i = 0; i < mesh->bodies->count; i++)
    prints[i] = mesh->bodies->items[i].fingerprint;
  hdf_write_whole(file, NAME, H5T_NATIVE_UINT64, mesh->bodies->count, 0, prints);
}

PetscErrorCode body_prints_compare(hid_t file, const char *path, const Case *settings,
                                   const CoarseMesh *mesh) {
  int64_t count = 0;
  uint64_t prints[CASE_MAX_BODIES];
  if (hdf_has(file, NAME))
    PetscCall(hdf_count_rows(file, NAME, 0, &count));
  if (count != settings->body_count)
    return error_raise(ERROR_INPUT,
                       "%s: the number of bodies is %d, but in the checkpoint %s it is %lld; put "
                       "them back, %s",
                       settings->path, settings->body_count, path, (long long)count, REMEDY);
  if (count > 0)
    PetscCall(hdf_read(file, NAME, H5T_NATIVE_UINT64, (Share){0, count, count}, 0, prints));
  for (int i = 0; i < count; i++) {
    const CaseBody *body = &settings->bodies[i];
    if (prints[i] != mesh->bodies->items[i].fingerprint)
      return error_raise(ERROR_INPUT,
                         "%s: this is not the body of the checkpoint %s: %s, its place, `inside` "
                         "or `refine` has changed; put it back, %s",
                         body->wall.place, path, body->file ? body->file : "its distance", REMEDY);
  }
  return 0;
}
