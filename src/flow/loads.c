/* Fluxes, forces and torques on the patches.
 *
 * What the momentum equation leaves over at a wall node is the viscous traction, viscosity du/dn,
 * that holds the node in place. It converges faster than a difference of velocities. The pressure
 * and the rest of the viscous stress are integrated over the faces. */
#include "flow/flow_private.h"

int flow_patch_count(const Flow *flow) {
  return flow->patches.count;
}

const char *flow_patch_name(const Flow *flow, int patch) {
  return flow->patches.names[patch];
}

BoundaryType flow_patch_type(const Flow *flow, int patch) {
  const CaseBoundary *condition = flow->patches.conditions[patch];
  return condition ? condition->type : BOUNDARY_WALL;
}

double flow_patch_area(const Flow *flow, int patch) {
  return flow->mesh->boundary.faces.areas[patch];
}

PetscErrorCode flow_find_patch(const Flow *flow, const char *name, const char *place, int *patch) {
  return patches_find(&flow->patches, name, place, patch);
}

PetscErrorCode flow_fluxes(Flow *flow, double *fluxes) {
  const Boundary *boundary = &flow->mesh->boundary;
  PetscCall(PetscArraycpy(fluxes, boundary->patch_fluxes, flow->patches.count));
  const Faces *faces = &boundary->faces;
  for (int patch = 0; patch < flow->patches.count; patch++) {
    if (flow_patch_type(flow, patch) != BOUNDARY_OUTFLOW)
      continue;
    for (int32_t i = faces->patch_starts[patch]; i < faces->patch_starts[patch + 1]; i++) {
      double corners[4];
      face_fluxes(&faces->items[faces->by_patch[i]], flow->mesh->velocity, corners);
      fluxes[patch] += corners[0] + corners[1] + corners[2] + corners[3];
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, fluxes, flow->patches.count, MPI_DOUBLE, MPI_SUM,
                             flow->mesh->space->comm));
  return 0;
}

static void corner_areas(const Face *face, double areas[4]) {
  areas[0] = areas[1] = areas[2] = areas[3] = 0;
  for (int index = 0; index < 4; index++) {
    const FacePoint at = face_point(face, index);
    for (int corner = 0; corner < 4; corner++)
      areas[corner] += at.shape[corner] * vector3_norm(at.normal);
  }
}

static bool holds_velocity(const Flow *flow, const Face *face) {
  const BoundaryType type = flow_patch_type(flow, face->patch);
  return type == BOUNDARY_WALL || type == BOUNDARY_VELOCITY;
}

/* A node on two patches shares its traction by area, among the faces that hold it in place. */
static PetscErrorCode prepare(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const Level *level = &mesh->space->levels[0];
  for (int l = 0; l < 3; l++)
    PetscCall(space_new_field(mesh->space, &mesh->traction[l]));
  PetscCall(space_new_field(mesh->space, &mesh->wall_area));
  for (int32_t i = 0; i < mesh->boundary.faces.count; i++) {
    const Face *face = &mesh->boundary.faces.items[i];
    double areas[4];
    if (!holds_velocity(flow, face))
      continue;
    corner_areas(face, areas);
    face_add(face, areas, mesh->wall_area);
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){mesh->wall_area + level->skeleton_start});
  return 0;
}

static PetscErrorCode find_wall_acceleration(const Flow *flow, double *const rates[3]) {
  const Boundary *boundary = &flow->mesh->boundary;
  const double interval = 1e-3 * step_control_wanted(flow);
  PetscCall(boundary_evaluate(boundary, flow->clock.time + interval, rates));
  for (int l = 0; l < 3; l++)
    for (int32_t i = 0; i < boundary->prescribed.count; i++)
      rates[l][i] = (rates[l][i] - boundary->prescribed.values[l][i]) / interval;
  return 0;
}

/* The terms that an implicit scheme keeps out of its acceleration. */
static void apply_stiffness(Discretisation *mesh, double *const velocity[3]) {
  for (int l = 0; l < 3; l++)
    sweep_run(&mesh->space->levels[0], &(Sweep){.input_count = 1,
                                                .output_count = 1,
                                                .inputs = {velocity[l]},
                                                .box_kernel = box_stiffness,
                                                .curved_kernel = stencil_stiffness,
                                                .finish = sweep_store,
                                                .finish_context = &mesh->traction[l]});
}

static PetscErrorCode find_traction(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const NodeList *list = &mesh->boundary.prescribed;
  const Scheme *scheme = flow->scheme;
  double *rates[3];
  PetscCall(PetscCalloc3(list->count, &rates[0], list->count, &rates[1], list->count, &rates[2]));
  PetscErrorCode code = 0;
  if (mesh->boundary.depends_on_time)
    code = error_agree(mesh->space->comm, find_wall_acceleration(flow, rates));
  if (scheme->has_implicit_viscosity)
    apply_stiffness(mesh, mesh->velocity);
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i];
    const Vector3 velocity = {list->values[0][i], list->values[1][i], list->values[2][i]};
    const double flux = form_boundary_share(flow->form) * vector3_dot(velocity, list->normals[i]);
    const double mass = 1 / mesh->space->inverse_mass[node], per_area = 1 / mesh->wall_area[node];
    for (int l = 0; l < 3; l++) {
      double rate =
          rates[l][i] - mesh->accelerations[0][l][node] + mesh->pressure_gradient[l][node];
      if (scheme->transports_predictor && mesh->force[l])
        rate -= mesh->force[l][node];
      double residual = rate * mass + flux * velocity[l];
      if (scheme->has_implicit_viscosity)
        residual += flow->settings->viscosity * mesh->traction[l][node];
      mesh->traction[l][node] = residual * per_area;
    }
  }
  PetscCall(PetscFree3(rates[0], rates[1], rates[2]));
  return code;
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

static void add_face_load(const Flow *flow, const Face *face, const double *pressure_field,
                          FlowLoad *load) {
  const Discretisation *mesh = flow->mesh;
  const double viscosity = flow->settings->viscosity;
  const bool is_slip = flow_patch_type(flow, face->patch) == BOUNDARY_SLIP;
  double pressure[4], velocity[3][4], traction[3][4] = {{0}};
  face_read(face, pressure_field, pressure);
  for (int l = 0; l < 3; l++) {
    face_read(face, mesh->velocity[l], velocity[l]);
    if (holds_velocity(flow, face))
      face_read(face, mesh->traction[l], traction[l]);
  }
  for (int index = 0; index < 4; index++) {
    const FacePoint at = face_point(face, index);
    const double area = vector3_norm(at.normal);
    Vector3 area_rate, force, torque;
    find_area_rate(&at, velocity, area_rate);
    /* A slip wall takes only the normal stress, p - 2 viscosity du_n/dn. */
    const double widening = is_slip ? vector3_dot(area_rate, at.normal) / (area * area) : 0;
    for (int l = 0; l < 3; l++)
      force[l] = (face_weigh(at.shape, pressure) + 2 * viscosity * widening) * at.normal[l] +
                 (is_slip ? 0 : viscosity * area_rate[l]) -
                 face_weigh(at.shape, traction[l]) * area;
    vector3_cross(at.point, force, torque);
    for (int l = 0; l < 3; l++) {
      load->force[l] += force[l];
      load->torque[l] += torque[l];
    }
  }
}

PetscErrorCode flow_loads(Flow *flow, int count, const int *patches, FlowLoad *loads) {
  Discretisation *mesh = flow->mesh;
  if (count == 0)
    return 0;
  const double *pressure;
  PetscCall(flow_pressure(flow, &pressure));
  if (!mesh->wall_area)
    PetscCall(prepare(flow));
  PetscCall(find_traction(flow));
  PetscCall(PetscArrayzero(loads, count));
  const Faces *faces = &mesh->boundary.faces;
  for (int j = 0; j < count; j++)
    for (int32_t i = faces->patch_starts[patches[j]]; i < faces->patch_starts[patches[j] + 1]; i++)
      add_face_load(flow, &faces->items[faces->by_patch[i]], pressure, &loads[j]);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, loads, 6 * count, MPI_DOUBLE, MPI_SUM, mesh->space->comm));
  return 0;
}
