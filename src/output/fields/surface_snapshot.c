#include "output/fields/surface_snapshot.h"

#include "base/ranks.h"

static PetscErrorCode copy_grid(const SurfaceMesh *mesh, int rank, SnapshotGrid *grid) {
  *grid = (SnapshotGrid){.point_count = (int32_t)mesh->points.count,
                         .cell_count = (int32_t)mesh->facets.count,
                         .corner_count = CORNERS / 2,
                         .cell_fields = {{"surface", NULL}, {"rank", NULL}}};
  PetscCall(PetscMalloc1(grid->point_count, &grid->points));
  PetscCall(PetscMalloc1((size_t)grid->cell_count * grid->corner_count, &grid->cells));
  for (int field = 0; field < SNAPSHOT_CELL_FIELDS; field++)
    PetscCall(PetscMalloc1(grid->cell_count, &grid->cell_fields[field].values));
  for (int32_t i = 0; i < grid->point_count; i++)
    memcpy(grid->points[i], ITEMS(SurfacePoint, mesh->points)[i].position, sizeof(Vector3));
  for (ptrdiff_t i = 0; i < grid->cell_count; i++) {
    const SurfaceFacet *facet = ITEMS(SurfaceFacet, mesh->facets) + i;
    memcpy(grid->cells + i * grid->corner_count, facet->corners, sizeof facet->corners);
    grid->cell_fields[0].values[i] = facet->surface;
    grid->cell_fields[1].values[i] = rank;
  }
  return 0;
}

static PetscErrorCode add_field(Snapshot *snapshot, const char *prefix, const char *name,
                                int components, double **values) {
  SnapshotPointField *field = &snapshot->point_fields[snapshot->point_field_count++];
  snprintf(field->name, sizeof field->name, "%s%s", prefix, name);
  field->components = components;
  PetscCall(PetscMalloc1((size_t)snapshot->grid.point_count * components, &field->values));
  *values = field->values;
  return 0;
}

/* `offset` is that of the first component in a SurfacePoint. */
static PetscErrorCode add_member(Snapshot *snapshot, const char *prefix, const char *name,
                                 int components, const SurfaceMesh *mesh, size_t offset) {
  double *values;
  PetscCall(add_field(snapshot, prefix, name, components, &values));
  for (size_t i = 0; i < mesh->points.count; i++)
    memcpy(values + i * components, (const char *)(ITEMS(SurfacePoint, mesh->points) + i) + offset,
           components * sizeof *values);
  return 0;
}

static double y_plus(const SurfacePoint *point, double viscosity) {
  return viscosity > 0 ? point->height * sqrt(vector3_norm(point->shear)) / viscosity : 0;
}

static PetscErrorCode add_flow(Snapshot *snapshot, const char *prefix, const Case *settings,
                               const SurfaceMesh *mesh) {
  double *values;
  PetscCall(
      add_member(snapshot, prefix, "wall_shear_stress", 3, mesh, offsetof(SurfacePoint, shear)));
  PetscCall(add_member(snapshot, prefix, "pressure", 1, mesh, offsetof(SurfacePoint, pressure)));
  PetscCall(add_field(snapshot, prefix, "y_plus", 1, &values));
  for (size_t i = 0; i < mesh->points.count; i++)
    values[i] = y_plus(ITEMS(SurfacePoint, mesh->points) + i, settings->viscosity);
  char flux[16];
  snprintf(flux, sizeof flux, "%sflux_", prefix);
  for (int i = 0; i < settings->scalar_count; i++) {
    const char *name = settings->scalars[i].name;
    const size_t offset = i * sizeof(double);
    PetscCall(
        add_member(snapshot, prefix, name, 1, mesh, offsetof(SurfacePoint, scalars) + offset));
    PetscCall(add_member(snapshot, flux, name, 1, mesh, offsetof(SurfacePoint, fluxes) + offset));
  }
  return 0;
}

static PetscErrorCode fill(Snapshot *snapshot, const Case *settings, int rank,
                           const SurfaceMesh *present, const SurfaceMesh *mean) {
  PetscCall(copy_grid(present, rank, &snapshot->grid));
  PetscCall(add_flow(snapshot, "", settings, present));
  if (settings->statistics.given)
    PetscCall(add_flow(snapshot, "mean_", settings, mean));
  PetscCall(add_member(snapshot, "", "normal", 3, present, offsetof(SurfacePoint, normal)));
  return add_member(snapshot, "", "area", 1, present, offsetof(SurfacePoint, area));
}

PetscErrorCode surface_snapshot_take(const Case *settings, Flow *flow, const int *patches,
                                     Snapshot *snapshot) {
  const int count = settings->output.surface_count;
  SurfaceMesh present = surface_mesh_create(), mean = surface_mesh_create();
  PetscErrorCode code = flow_surfaces(flow, count, patches, false, &present);
  if (!code && settings->statistics.given)
    code = flow_surfaces(flow, count, patches, true, &mean);
  if (!code)
    code = fill(snapshot, settings, rank_of(flow_space(flow)->comm), &present, &mean);
  surface_mesh_destroy(&present);
  surface_mesh_destroy(&mean);
  return code;
}
