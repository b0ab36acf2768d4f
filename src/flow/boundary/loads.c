#include "flow/boundary/loads.h"

PetscErrorCode loads_sum_fluxes(const Boundary *boundary, double *const velocity[3],
                                double *fluxes) {
  const Patches *patches = boundary->patches;
  PetscCall(PetscArraycpy(fluxes, boundary->patch_fluxes, patches->count));
  const Faces *faces = &boundary->faces;
  for (int patch = 0; patch < patches->count; patch++) {
    if (patches_type(patches, patch) != BOUNDARY_OUTFLOW)
      continue;
    for (int32_t i = faces->patch_starts[patch]; i < faces->patch_starts[patch + 1]; i++) {
      const Face *face = &faces->items[faces->by_patch[i]];
      FaceValues shared;
      face_fluxes(face, velocity, shared);
      fluxes[patch] += face_sum(face, shared);
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, fluxes, patches->count, MPI_DOUBLE, MPI_SUM,
                             boundary->space->comm));
  return 0;
}

/* The pressure acts on the wetted area. The traction at a solid node counts for its body. */
static void leave_out_bodies(const Space *space, const Face *face, FaceValues pressure,
                             FaceValues viscous[3]) {
  FaceValues is_fluid, wetted;
  face_fluid_shares(space, face, is_fluid);
  face_wetted_shares(space, face, wetted);
  for (int node = 0; node < face->count; node++) {
    pressure[node] *= wetted[node];
    for (int l = 0; l < 3; l++)
      viscous[l][node] *= is_fluid[node];
  }
}

/* With no divergence, (grad u)^T n and the normal part of du/dn follow from the velocity along the
 * face: it is minus the rate at which the face's area vector would change if it moved with u. */
static void add_face_load(const Traction *traction, const Face *face, const double *pressure_field,
                          FlowLoad *load) {
  const double viscosity = traction->method->settings->viscosity;
  const bool is_slip = patches_type(traction->boundary->patches, face->patch) == BOUNDARY_SLIP;
  FaceShape shape;
  FaceValues pressure, area_rates[3], viscous[3];
  face_find_shape(face, &shape);
  face_area_rates(face, &shape, traction->fields->velocity, area_rates);
  face_read(face, pressure_field, pressure);
  traction_on_face(traction, face, viscous);
  if (face->is_by_solid)
    leave_out_bodies(traction->operators->space, face, pressure, viscous);
  face_interpolate(face, pressure);
  for (int l = 0; l < 3; l++)
    face_interpolate(face, viscous[l]);
  for (int i = 0; i < face->count; i++) {
    Vector3 point, normal, area_rate, force, torque;
    face_vector(*shape.points, i, point);
    face_vector(*shape.normals, i, normal);
    face_vector(*area_rates, i, area_rate);
    const double area = vector3_norm(normal);
    /* A slip wall takes only the normal stress, p - 2 viscosity du_n/dn. */
    const double widening = is_slip ? vector3_dot(area_rate, normal) / (area * area) : 0;
    for (int l = 0; l < 3; l++)
      force[l] = (pressure[i] + 2 * viscosity * widening) * normal[l] +
                 (is_slip ? 0 : viscosity * area_rate[l]) - viscous[l][i] * area;
    vector3_cross(point, force, torque);
    for (int l = 0; l < 3; l++) {
      load->force[l] += force[l];
      load->torque[l] += torque[l];
    }
  }
}

PetscErrorCode loads_sum(const Traction *traction, const double *pressure, int count,
                         const int *patches, FlowLoad *loads) {
  PetscCall(PetscArrayzero(loads, count));
  const Faces *faces = &traction->boundary->faces;
  for (int j = 0; j < count; j++) {
    if (patches[j] >= traction->boundary->patches->count)
      continue;
    for (int32_t i = faces->patch_starts[patches[j]]; i < faces->patch_starts[patches[j] + 1]; i++)
      add_face_load(traction, &faces->items[faces->by_patch[i]], pressure, &loads[j]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, loads, 6 * count, MPI_DOUBLE, MPI_SUM,
                             traction->operators->space->comm));
  return 0;
}
