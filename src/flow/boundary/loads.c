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
      double corners[4];
      face_fluxes(&faces->items[faces->by_patch[i]], velocity, corners);
      fluxes[patch] += corners[0] + corners[1] + corners[2] + corners[3];
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, fluxes, patches->count, MPI_DOUBLE, MPI_SUM,
                             boundary->space->comm));
  return 0;
}

/* With no divergence, (grad u)^T n and the normal part of du/dn follow from the velocity along the
 * face: it is minus the rate at which the face's area vector would change if it moved with u. */
static void find_area_rate(const FacePoint *at, double velocity[3][4], double rate[3]) {
  Vector3 along[2], first, second;
  for (int l = 0; l < 3; l++) {
    along[0][l] = face_weigh(at->slope[0], velocity[l]);
    along[1][l] = face_weigh(at->slope[1], velocity[l]);
  }
  vector3_cross(along[0], at->tangents[1], first);
  vector3_cross(at->tangents[0], along[1], second);
  for (int l = 0; l < 3; l++)
    rate[l] = first[l] + second[l];
}

static void add_face_load(const Traction *traction, const Face *face, const double *pressure_field,
                          FlowLoad *load) {
  const double viscosity = traction->method->settings->viscosity;
  const bool is_slip = patches_type(traction->boundary->patches, face->patch) == BOUNDARY_SLIP;
  double pressure[4], velocity[3][4], viscous[3][4];
  face_read(face, pressure_field, pressure);
  for (int l = 0; l < 3; l++)
    face_read(face, traction->fields->velocity[l], velocity[l]);
  traction_on_face(traction, face, viscous);
  for (int index = 0; index < 4; index++) {
    const FacePoint at = face_point(face, index);
    const double area = vector3_norm(at.normal);
    Vector3 area_rate, force, torque;
    find_area_rate(&at, velocity, area_rate);
    /* A slip wall takes only the normal stress, p - 2 viscosity du_n/dn. */
    const double widening = is_slip ? vector3_dot(area_rate, at.normal) / (area * area) : 0;
    for (int l = 0; l < 3; l++)
      force[l] = (face_weigh(at.shape, pressure) + 2 * viscosity * widening) * at.normal[l] +
                 (is_slip ? 0 : viscosity * area_rate[l]) - face_weigh(at.shape, viscous[l]) * area;
    vector3_cross(at.point, force, torque);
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
  for (int j = 0; j < count; j++)
    for (int32_t i = faces->patch_starts[patches[j]]; i < faces->patch_starts[patches[j] + 1]; i++)
      add_face_load(traction, &faces->items[faces->by_patch[i]], pressure, &loads[j]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, loads, 6 * count, MPI_DOUBLE, MPI_SUM,
                             traction->operators->space->comm));
  return 0;
}
