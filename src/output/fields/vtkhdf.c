#include "output/fields/vtkhdf.h"

#include "base/hdf_writer.h"

static void write_kind(HdfWriter *file) {
  static const char kind[] = "UnstructuredGrid";
  const hid_t text = H5Tcopy(H5T_C_S1);
  H5Tset_size(text, sizeof kind - 1);
  H5Tset_strpad(text, H5T_STR_NULLPAD);
  hdf_write_attribute(file, "VTKHDF", "Type", text, 0, kind);
  H5Tclose(text);
  hdf_write_attribute(file, "VTKHDF", "Version", H5T_NATIVE_INT64, 2, (int64_t[]){1, 0});
}

static PetscErrorCode write_cells(HdfWriter *file, const SnapshotGrid *grid, Share cells,
                                  Share parts) {
  const Share corners = {CORNERS * cells.first, CORNERS * cells.count, CORNERS * cells.total};
  const Share bounds = {cells.first + parts.first, cells.count + parts.count,
                        cells.total + parts.total};
  int32_t *offsets;
  hdf_write(file, "VTKHDF/NumberOfCells", H5T_NATIVE_INT64, parts, 0, &cells.count);
  hdf_write(file, "VTKHDF/NumberOfConnectivityIds", H5T_NATIVE_INT64, parts, 0, &corners.count);
  hdf_write(file, "VTKHDF/Connectivity", H5T_NATIVE_INT32, corners, 0, grid->cells);
  PetscCall(PetscMalloc1(cells.count + 1, &offsets));
  for (int32_t cell = 0; cell <= grid->cell_count; cell++)
    offsets[cell] = CORNERS * cell;
  hdf_write(file, "VTKHDF/Offsets", H5T_NATIVE_INT32, bounds, 0, offsets);
  const unsigned char *types = memset(offsets, SNAPSHOT_VTK_CELL_TYPE, (size_t)cells.count);
  hdf_write(file, "VTKHDF/Types", H5T_NATIVE_UINT8, cells, 0, types);
  PetscCall(PetscFree(offsets));
  for (int field = 0; field < SNAPSHOT_CELL_FIELDS; field++)
    hdf_write(file, path_format("VTKHDF/CellData/%s", grid->cell_fields[field].name).text,
              H5T_NATIVE_INT32, cells, 0, grid->cell_fields[field].values);
  return 0;
}

static PetscErrorCode write_points(HdfWriter *file, const Snapshot *snapshot, Share points,
                                   Share parts) {
  hdf_write(file, "VTKHDF/NumberOfPoints", H5T_NATIVE_INT64, parts, 0, &points.count);
  hdf_write(file, "VTKHDF/Points", H5T_NATIVE_DOUBLE, points, 3, snapshot->grid.points);
  for (int index = 0; index < snapshot->point_field_count; index++) {
    const SnapshotPointField *field = &snapshot->point_fields[index];
    float *values = NULL;
    if (file->pass == HDF_FILL)
      PetscCall(snapshot_single_precision(snapshot, field, &values));
    hdf_write(file, path_format("VTKHDF/PointData/%s", field->name).text, H5T_NATIVE_FLOAT, points,
              field->components > 1 ? field->components : 0, values);
    PetscCall(PetscFree(values));
  }
  return 0;
}

typedef struct {
  const Snapshot *snapshot;
  Share points, cells, parts;
} Content;

static PetscErrorCode write_content(HdfWriter *file, const void *context) {
  const Content *content = context;
  PetscCall(write_points(file, content->snapshot, content->points, content->parts));
  PetscCall(write_cells(file, &content->snapshot->grid, content->cells, content->parts));
  write_kind(file);
  return 0;
}

PetscErrorCode vtkhdf_write(MPI_Comm comm, const Snapshot *snapshot, const char *path) {
  Content content = {.snapshot = snapshot};
  content.points = share_of_count(comm, snapshot->grid.point_count);
  content.cells = share_of_count(comm, snapshot->grid.cell_count);
  content.parts = share_of_count(comm, content.cells.count > 0);
  return hdf_write_file(comm, path, (HdfPlan){.content = write_content, .context = &content});
}
