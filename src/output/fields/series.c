#include "output/fields/series.h"

#include "base/file.h"
#include "base/ranks.h"
#include "output/fields/vtkhdf.h"
#include <stdlib.h>

/* A .pvd file can list only VTK's XML formats; for others ParaView has a list in JSON. */
static const struct {
  const char *name, *head, *before_time, *before_file, *after_file, *separator, *tail;
} indexes[] = {
    [FORMAT_VTU] = {"fields.pvd", SERIES_PVD_HEAD, "<DataSet timestep=\"", "\" part=\"0\" file=\"",
                    ".pvtu\"/>", "\n", SERIES_PVD_TAIL},
    [FORMAT_VTKHDF] = {"fields.hdf.series", "{\"file-series-version\": \"1.0\", \"files\": [\n",
                       "{\"time\": ", ", \"name\": \"", ".hdf\"}", ",\n", "\n]}\n"},
};

const char *series_index_name(OutputFormat format) {
  return indexes[format].name;
}

static Path snapshot_name(int index) {
  return path_format("%06d", index);
}

static PetscErrorCode write_index(const SeriesList *list, const char *folder, OutputFormat format) {
  const Path path = path_format("%s/%s", folder, indexes[format].name);
  int first = 0;
  while (first < list->count && list->formats[first] != (int32_t)format)
    first++;
  if (first == list->count)
    return file_remove(path.text);
  NewFile file;
  PetscCall(file_begin(&file, path.text));
  for (int index = first; index < list->count; index++)
    if (list->formats[index] == (int32_t)format)
      fprintf(file.stream, "%s%s%.15g%s" SERIES_FOLDER "/%s%s",
              index == first ? indexes[format].head : indexes[format].separator,
              indexes[format].before_time, list->times[index], indexes[format].before_file,
              snapshot_name(index).text, indexes[format].after_file);
  fputs(indexes[format].tail, file.stream);
  return file_commit(&file);
}

static PetscErrorCode keep_listed(const SeriesList *list, const char *folder) {
  PetscCall(write_index(list, folder, FORMAT_VTU));
  PetscCall(write_index(list, folder, FORMAT_VTKHDF));
  const Path fields = path_format("%s/" SERIES_FOLDER, folder);
  FileList files;
  PetscErrorCode code = file_list(fields.text, SERIES_FILES, &files);
  for (int index = 0; index < files.count && !code; index++)
    if (strtoll(files.names[index], NULL, 10) >= list->count)
      code = file_remove(path_format("%s/%s", fields.text, files.names[index]).text);
  file_list_clear(&files);
  return code;
}

PetscErrorCode series_begin(const Series *series, MPI_Comm comm, const char *folder) {
  return ON_FIRST_RANK(comm, keep_listed(&series->list, folder));
}

PetscErrorCode series_add(Series *series, MPI_Comm comm, const char *folder, OutputFormat format,
                          const Snapshot *snapshot, double time) {
  SeriesList *list = &series->list;
  const Path fields = path_format("%s/" SERIES_FOLDER, folder), name = snapshot_name(list->count);
  PetscCall(ON_FIRST_RANK(comm, file_make_folder(fields.text)));
  if (format == FORMAT_VTU)
    PetscCall(vtu_write(&series->vtu, comm, snapshot, fields.text, name.text));
  else
    PetscCall(vtkhdf_write(comm, snapshot, path_format("%s/%s.hdf", fields.text, name.text).text));
  PetscCall(PetscRealloc((list->count + 1) * sizeof *list->times, &list->times));
  PetscCall(PetscRealloc((list->count + 1) * sizeof *list->formats, &list->formats));
  list->times[list->count] = time;
  list->formats[list->count++] = format;
  return ON_FIRST_RANK(comm, write_index(list, folder, format));
}

void series_clear(Series *series) {
  series_list_clear(&series->list);
  vtu_clear(&series->vtu);
}
